//! Records with links, in the shape of the AT Protocol's posts.

use ipld_core::cid::Cid;
use ipld_core::cid::multihash::Multihash;
use serde::{Deserialize, Serialize};

use crate::workloads::Random;

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Post {
    #[serde(rename = "$type")]
    pub kind: String,
    pub text: String,
    pub langs: Vec<String>,
    pub reply: Option<Reply>,
    pub images: Vec<Image>,
    #[serde(rename = "createdAt")]
    pub created_at: String,
    pub prev: Cid,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Reply {
    pub root: Reference,
    pub parent: Reference,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Reference {
    pub uri: String,
    pub cid: Cid,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub struct Image {
    #[serde(rename = "ref")]
    pub link: Cid,
    #[serde(rename = "mimeType")]
    pub mime_type: String,
    pub size: u32,
    pub alt: String,
}

/// A link to DAG-CBOR, by SHA-256.
fn link(r: &mut Random) -> Cid {
    let digest: [u8; 32] = std::array::from_fn(|_| r.bits() as u8);
    Cid::new_v1(0x71, Multihash::wrap(0x12, &digest).expect("32 bytes fit"))
}

pub fn posts(r: &mut Random, count: usize) -> Vec<Post> {
    let reference = |r: &mut Random| Reference { uri: r.word(66, 72), cid: link(r) };
    let image = |r: &mut Random| Image {
        link: link(r),
        mime_type: "image/jpeg".into(),
        size: r.bits() as u32 >> 12,
        alt: r.word(0, 40),
    };
    let mut post = |_| Post {
        kind: "app.bsky.feed.post".into(),
        text: r.word(10, 200),
        langs: vec![r.word(2, 2)],
        reply: (r.bits() & 1 == 0).then(|| Reply { root: reference(r), parent: reference(r) }),
        images: (0..r.bits() % 3).map(|_| image(r)).collect(),
        created_at: r.word(24, 24),
        prev: link(r),
    };
    (0..count).map(&mut post).collect()
}
