// The workloads' structs. `workloads.rs` includes them as plain types, and `protocol.rs` as protocol structs.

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
