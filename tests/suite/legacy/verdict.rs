//! Whether `LEGACY` reads an input as the old crates do, and the exceptions that it is allowed.

use serde_cbor_core::{Error, ErrorKind};

use super::subject::Subject;
use super::tree::{BYTES, Node};

/// Each is in a row of "Where LEGACY differs" in `docs/migrating.md`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Exception {
    Malformed,
    RepeatedKey,
    WrongTagContent,
    BadText,
    SurplusBytes,
    InexactNumber,
    Reference,
    TypedArray,
    BignumAsBytes,
    CratesDisagree,
}

pub const EXCEPTIONS: [Exception; 10] = {
    use Exception::*;
    [
        Malformed,
        RepeatedKey,
        WrongTagContent,
        BadText,
        SurplusBytes,
        InexactNumber,
        Reference,
        TypedArray,
        BignumAsBytes,
        CratesDisagree,
    ]
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Verdict {
    /// Neither of the old crates reads it.
    Unread,
    Alike,
    Excepted(Exception),
    Fault,
}

pub fn judge(subject: &Subject, input: &[u8]) -> Verdict {
    let ours = (subject.legacy)(input);
    let mut theirs: Vec<String> =
        [subject.ciborium, subject.serde_cbor].iter().filter_map(|read| read(input)).collect();
    theirs.dedup();
    let tree = Node::parse(input);
    match (tree.as_ref().map_or(Some(Exception::Malformed), invalidity), &ours) {
        (Some(_), Ok(_)) => Verdict::Fault,
        _ if theirs.is_empty() => Verdict::Unread,
        (Some(exception), Err(_)) => Verdict::Excepted(exception),
        (None, Ok(value)) if theirs.contains(value) => match theirs.len() {
            1 => Verdict::Alike,
            _ => Verdict::Excepted(Exception::CratesDisagree),
        },
        (None, _) => explain(subject, &tree.unwrap(), &ours, &theirs)
            .map_or(Verdict::Fault, Verdict::Excepted),
    }
}

fn invalidity(tree: &Node) -> Option<Exception> {
    tree.all().into_iter().find_map(|node| {
        (node.repeats_a_key().then_some(Exception::RepeatedKey))
            .or(node.has_wrong_content().then_some(Exception::WrongTagContent))
            .or(node.is_bad_text().then_some(Exception::BadText))
    })
}

/// An exception holds only if `LEGACY` gives one of `theirs` once the items under it are mended.
fn explain(
    subject: &Subject,
    tree: &Node,
    ours: &Result<String, Error>,
    theirs: &[String],
) -> Option<Exception> {
    tree.all().into_iter().enumerate().find_map(|(index, node)| {
        let (exception, mended) = mend(node, ours.as_ref().err())?;
        let is_explained = mended.into_iter().any(|mended| {
            let mut tree = tree.clone();
            *tree.nth(index) = mended;
            let input = tree.encode();
            let ours = (subject.legacy)(&input);
            ours.as_ref().is_ok_and(|value| theirs.contains(value))
                || explain(subject, &Node::parse(&input).unwrap(), &ours, theirs).is_some()
        });
        is_explained.then_some(exception)
    })
}

/// The exception that `node` may fall under, and what an old crate may have taken it for.
fn mend(node: &Node, error: Option<&Error>) -> Option<(Exception, Vec<Node>)> {
    let kind = error.map(Error::kind);
    let is_blamed = |expected| kind == Some(expected);
    match node.as_tag() {
        Some((25 | 29, content)) if is_blamed(ErrorKind::Disallowed) => {
            Some((Exception::Reference, vec![content.clone().tagged(1001)]))
        }
        Some((64..=87, content)) if content.untagged().major == BYTES => {
            Some((Exception::TypedArray, vec![content.clone()]))
        }
        Some((2 | 3, content)) => Some((Exception::BignumAsBytes, vec![content.clone()])),
        // As an option that can hold a unit, `undefined` is `None` to ciborium and `Some` to
        // serde_cbor. A tagged null is `Some` to both.
        _ if node.encode() == [0xf7] && error.is_none() => {
            Some((Exception::CratesDisagree, vec![Node::simple(22).tagged(1001)]))
        }
        _ if node.major == BYTES && is_blamed(ErrorKind::LengthMismatch) => {
            let bytes = node.joined();
            let fronts = (0..bytes.len()).map(|end| Node::string(BYTES, &bytes[..end]));
            Some((Exception::SurplusBytes, fronts.collect()))
        }
        _ if is_blamed(ErrorKind::OutOfRange) => {
            let rounded = match (node.as_integer(), node.as_float()) {
                (Some(integer), _) => [f64::from(integer as f32), integer as f64]
                    .into_iter()
                    .filter(|&float| float as i128 != integer)
                    .collect(),
                (_, Some(float)) if float.is_finite() && (float as f32).is_infinite() => {
                    vec![f64::from(float as f32)]
                }
                _ => vec![],
            };
            Some((Exception::InexactNumber, rounded.into_iter().map(Node::float).collect()))
        }
        _ => None,
    }
}
