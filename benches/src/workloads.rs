//! The workloads. Fields stand in the order that a person would write them, not in key order.

// Fields are named as the JSON documents name them.
#![allow(non_snake_case)]

use std::collections::{BTreeMap, HashMap};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

macro_rules! records {
    ($($name:ident { $($(#[$m:meta])* $f:ident : $t:ty),* $(,)? })*) => {$(
        #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
        pub struct $name { $($(#[$m])* pub $f: $t),* }
    )*};
}
type Text = Option<String>;
type Names = BTreeMap<String, String>;

records! {
    Canada { r#type: String, features: Vec<Feature> }
    Feature { r#type: String, properties: Names, geometry: Geometry }
    Geometry { r#type: String, coordinates: Vec<Vec<(f64, f64)>> }

    Catalog { areaNames: Names, audienceSubCategoryNames: Names, blockNames: Names,
        events: BTreeMap<String, Event>, performances: Vec<Performance>, seatCategoryNames: Names,
        subTopicNames: Names, subjectNames: Names, topicNames: Names,
        topicSubTopics: BTreeMap<String, Vec<u32>>, venueNames: Names }
    Event { description: Text, id: u32, logo: Text, name: String, subTopicIds: Vec<u32>,
        subjectCode: Text, subtitle: Text, topicIds: Vec<u32> }
    Performance { eventId: u32, id: u32, logo: Text, name: Text, prices: Vec<Price>,
        seatCategories: Vec<Seats>, seatMapImage: Text, start: u64, venueCode: String }
    Price { amount: u32, audienceSubCategoryId: u32, seatCategoryId: u32 }
    Seats { areas: Vec<Area>, seatCategoryId: u32 }
    Area { areaId: u32, blockIds: Vec<u32> }

    Timeline { statuses: Vec<Status>, search_metadata: Search }
    Search { completed_in: f64, max_id: u64, max_id_str: String, next_results: String, query: String,
        refresh_url: String, count: u32, since_id: u64, since_id_str: String }
    Status { metadata: Meta, created_at: String, id: u64, id_str: String, text: String, source: String,
        truncated: bool, in_reply_to_status_id: Option<u64>, in_reply_to_status_id_str: Text,
        in_reply_to_user_id: Option<u64>, in_reply_to_user_id_str: Text, in_reply_to_screen_name: Text,
        user: User, geo: Text, coordinates: Text, place: Text, contributors: Text,
        #[serde(default, skip_serializing_if = "Option::is_none")] retweeted_status: Option<Box<Status>>,
        retweet_count: u32, favorite_count: u32, entities: Entities, favorited: bool, retweeted: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")] possibly_sensitive: Option<bool>,
        lang: String }
    Meta { result_type: String, iso_language_code: String }
    User { id: u64, id_str: String, name: String, screen_name: String, location: String,
        description: String, url: Text, entities: BTreeMap<String, Links>, protected: bool,
        followers_count: u32, friends_count: u32, listed_count: u32, created_at: String,
        favourites_count: u32, utc_offset: Option<i32>, time_zone: Text, geo_enabled: bool,
        verified: bool, statuses_count: u32, lang: String, contributors_enabled: bool,
        is_translator: bool, is_translation_enabled: bool, profile_background_color: String,
        profile_background_image_url: String, profile_background_image_url_https: String,
        profile_background_tile: bool, profile_image_url: String, profile_image_url_https: String,
        #[serde(default, skip_serializing_if = "Option::is_none")] profile_banner_url: Text,
        profile_link_color: String, profile_sidebar_border_color: String,
        profile_sidebar_fill_color: String, profile_text_color: String,
        profile_use_background_image: bool, default_profile: bool, default_profile_image: bool,
        following: bool, follow_request_sent: bool, notifications: bool }
    Links { urls: Vec<Link> }
    Link { url: String, expanded_url: String, display_url: String, indices: (u16, u16) }
    Entities { hashtags: Vec<Hashtag>, symbols: Vec<Hashtag>, urls: Vec<Link>, user_mentions: Vec<Mention> }
    Hashtag { text: String, indices: (u16, u16) }
    Mention { screen_name: String, name: String, id: u64, id_str: String, indices: (u16, u16) }

    Request { address: [u8; 4], identity: String, user: String, date: String, request: String, code: u16, size: u64 }
    Point { x: f32, y: f32, z: f32 }
    Triangle { v0: Point, v1: Point, v2: Point, normal: Point }
    Token { issuer: String, subject: String, audience: String, expires: u64, not_before: u64,
        issued_at: u64, #[serde(with = "serde_bytes")] nonce: Vec<u8>, scopes: Vec<String>, ratio: f64 }
    Envelope { message: Message, signer: String, kind: u8 }
    Message { attachment: Attachment, subject: String, id: u64 }
    Attachment { #[serde(with = "serde_bytes")] payload: Vec<u8>, name: String }
}

/// A xorshift generator, so that every run has the same data.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }
    pub fn word(&mut self, least: u64, most: u64) -> String {
        let length = least + self.bits() % (most - least + 1);
        (0..length).map(|_| (b'a' + (self.bits() % 26) as u8) as char).collect()
    }
    fn point(&mut self) -> Point {
        let mut unit = || (self.bits() >> 40) as f32 / (1 << 24) as f32;
        Point { x: unit(), y: unit(), z: unit() }
    }
}

pub fn log(r: &mut Random, count: usize) -> Vec<Request> {
    (0..count)
        .map(|_| Request {
            address: (r.bits() as u32).to_le_bytes(),
            identity: "-".into(),
            user: r.word(3, 9),
            date: r.word(24, 26),
            request: r.word(25, 60),
            code: [200, 200, 304, 404, 500][r.bits() as usize % 5],
            size: r.bits() % 100_000_000,
        })
        .collect()
}

pub fn mesh(r: &mut Random, count: usize) -> Vec<Triangle> {
    (0..count)
        .map(|_| Triangle { v0: r.point(), v1: r.point(), v2: r.point(), normal: r.point() })
        .collect()
}

pub fn table(r: &mut Random, count: usize) -> HashMap<String, u64> {
    (0..count).map(|_| (r.word(6, 20), r.bits() >> 40)).collect()
}

pub fn token(r: &mut Random) -> Token {
    Token {
        issuer: r.word(22, 22),
        subject: r.word(12, 12),
        audience: r.word(26, 26),
        expires: 1_800_003_600,
        not_before: 1_800_000_000,
        issued_at: 1_800_000_000,
        nonce: vec![7; 32],
        scopes: vec!["read".into(), "write".into()],
        ratio: 0.5,
    }
}

/// One large byte string under three structs, each of whose later fields sort before it.
pub fn envelope(r: &mut Random, size: usize) -> Envelope {
    let attachment =
        Attachment { payload: (0..size).map(|_| r.bits() as u8).collect(), name: r.word(8, 16) };
    let message = Message { attachment, subject: r.word(20, 40), id: r.bits() };
    Envelope { message, signer: r.word(12, 12), kind: 1 }
}

/// The text of one of the JSON documents in the folder that `CBOR_CORPORA` names.
pub fn json_text(name: &str) -> String {
    let folder = std::env::var("CBOR_CORPORA").expect("CBOR_CORPORA names the folder of corpora");
    let path = std::path::Path::new(&folder).join("json").join(name).with_extension("json");
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn json<T: DeserializeOwned>(name: &str) -> T {
    serde_json::from_str(&json_text(name)).expect("the document has its struct's shape")
}
