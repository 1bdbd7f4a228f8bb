//! Values that take every way into the encoder, what the naive encoder makes of them under each
//! preset, and the check that every output agrees. It needs the crate's `std` feature.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt::{self, Display};

use serde::ser::{
    Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant,
    SerializeTupleVariant, Serializer,
};
use serde_cbor_core::{
    AnyTag, Embedded, EmbeddedSeq, ErrorKind, Integer, Options, RawValueBuf, with,
};

use super::Random;
use super::model::Item;

#[derive(Clone)]
pub enum Node {
    /// Neither text nor a container.
    Scalar(Item),
    Text(String),
    /// Text through `collect_str`, in pieces of about this size.
    Shown(String, usize),
    /// With whether `Serialize` declares the length.
    Array(Vec<Node>, bool),
    Map(Vec<(Node, Node)>, bool),
    /// A field without a value is skipped.
    Struct(Vec<(&'static str, Option<Node>)>),
    /// A struct variant around a struct, a tuple variant around an array, or else a newtype variant.
    Variant(&'static str, Box<Node>),
    Tag(u64, Box<Node>),
    Embedded(Box<Node>),
    EmbeddedSeq(Vec<Node>),
    Set(Vec<Node>),
    /// A `RawValue`, whose bytes the model fills in for each preset.
    Raw(Box<Node>, Option<RawValueBuf>),
}

/// A preset, and what its specification says that it writes.
#[derive(Clone, Copy)]
pub struct Preset {
    name: &'static str,
    options: Options,
    encode: fn(&Item) -> Vec<u8>,
    has_one_nan: bool,
    is_dcbor: bool,
    /// Where tags must be links, a node with a link that differs for different bytes.
    link: Option<fn(&[u8]) -> Node>,
}

impl Preset {
    const fn new(
        name: &'static str,
        options: Options,
        encode: fn(&Item) -> Vec<u8>,
        has_one_nan: bool,
    ) -> Self {
        Self { name, options, encode, has_one_nan, is_dcbor: false, link: None }
    }

    /// For a crate built with its `dcbor` feature.
    pub const fn dcbor(options: Options) -> Self {
        Self { is_dcbor: true, ..Self::new("DCBOR", options, Item::cde, true) }
    }

    /// For a crate built with its `dag-cbor` feature.
    pub const fn dag_cbor(options: Options) -> Self {
        Self { link: Some(identity_link), ..Self::new("DAG_CBOR", options, Item::dag, false) }
    }

    /// The same.
    pub const fn drisl(options: Options) -> Self {
        Self { link: Some(dasl_link), ..Self::new("DRISL", options, Item::dag, false) }
    }
}

/// The presets that need no feature.
pub const PRESETS: [Preset; 7] = [
    Preset::new("CDE", Options::CDE, Item::cde, false),
    Preset::new("ORDINARY", Options::ORDINARY, Item::unsorted, true),
    Preset::new("GENERAL", Options::GENERAL, Item::cde, false),
    Preset::new("LENGTH_FIRST", Options::LENGTH_FIRST, Item::length_first, false),
    Preset::new("DETERMINISTIC", Options::DETERMINISTIC, Item::cde, true),
    Preset::new("LENIENT", Options::LENIENT, Item::cde, false),
    Preset::new("LEGACY", Options::LEGACY, Item::cde, false),
];

/// A link as long as `bytes`, whose CID has them in the place of a digest.
fn identity_link(bytes: &[u8]) -> Node {
    let (mut content, mut length) = (vec![0, 1, 0x55, 0], bytes.len());
    while length >= 0x80 {
        content.push(length as u8 | 0x80);
        length >>= 7;
    }
    let content = [&content, &[length as u8][..], bytes].concat();
    Node::Tag(42, Box::new(Node::Scalar(Item::Bytes(content))))
}

fn dasl_link(bytes: &[u8]) -> Node {
    let content = [&[0, 1, 0x71, 0x12, 32][..], &[7; 32]].concat();
    let link = Node::Tag(42, Box::new(Node::Scalar(Item::Bytes(content))));
    Node::Array(vec![link, Node::Scalar(Item::Bytes(bytes.into()))], true)
}

/// Replaces what DAG-CBOR would refuse with text or a link of about its size. Nodes that were
/// equal stay so, and so do those that differed.
fn fit_to_dag(node: &mut Node, link: fn(&[u8]) -> Node) {
    let form = |node: &mut Node| Model::new(PRESETS[0]).item(node).cde();
    match node {
        Node::Scalar(Item::Integer(value)) if (-1 << 64..1 << 64).contains(value) => {}
        Node::Scalar(Item::Float(value)) if value.is_finite() => {}
        Node::Scalar(Item::Bytes(_) | Item::Simple(20..=22)) | Node::Text(_) | Node::Shown(..) => {}
        Node::Scalar(_) | Node::Tag(..) => *node = link(&form(node)),
        Node::Array(nodes, _) | Node::EmbeddedSeq(nodes) | Node::Set(nodes) => {
            nodes.iter_mut().for_each(|node| fit_to_dag(node, link));
        }
        Node::Map(entries, _) => {
            for (key, value) in entries {
                if !matches!(key, Node::Text(_) | Node::Shown(..)) {
                    *key = Node::Text(form(key).into_iter().map(char::from).collect());
                }
                fit_to_dag(value, link);
            }
        }
        Node::Struct(fields) => {
            fields.iter_mut().flat_map(|(_, value)| value).for_each(|node| fit_to_dag(node, link));
        }
        Node::Variant(_, node) | Node::Embedded(node) | Node::Raw(node, _) => {
            fit_to_dag(node, link)
        }
    }
}

/// Turns nodes into the plain items that a preset writes for them.
struct Model {
    preset: Preset,
    has_repeat: bool,
    /// Whether the bytes show a repeat too: one in a set or inside a byte string is valid CBOR.
    shows_repeat: bool,
}

impl Model {
    fn new(preset: Preset) -> Self {
        Self { preset, has_repeat: false, shows_repeat: false }
    }

    fn item(&mut self, node: &mut Node) -> Item {
        match node {
            &mut Node::Scalar(Item::Float(value)) => self.float(value),
            Node::Scalar(item) => item.clone(),
            // The one pair in these texts that NFC composes. It is only ever at the start.
            Node::Text(text) | Node::Shown(text, _) => match text.strip_prefix("e\u{301}") {
                Some(rest) if self.preset.is_dcbor => Item::Text(["\u{e9}", rest].concat()),
                _ => Item::Text(text.clone()),
            },
            Node::Array(nodes, _) => Item::Array(self.items(nodes), true),
            Node::Map(entries, _) => {
                let entries = entries.iter_mut().map(|(k, v)| (self.item(k), self.item(v)));
                let entries = entries.collect();
                self.map(entries)
            }
            Node::Struct(fields) => {
                let entries = fields.iter_mut().filter_map(|(name, value)| {
                    Some((Item::Text(name.to_string()), self.item(value.as_mut()?)))
                });
                let entries = entries.collect();
                self.map(entries)
            }
            Node::Variant(name, content) => {
                Item::Map(vec![(Item::Text(name.to_string()), self.item(content))], true)
            }
            Node::Tag(number, content) => Item::Tag(*number, Box::new(self.item(content))),
            Node::Embedded(node) => self.embedded(std::slice::from_mut(node)),
            Node::EmbeddedSeq(nodes) => self.embedded(nodes),
            Node::Set(members) => {
                let mut members = self.items(members);
                self.has_repeat |= repeats(members.iter());
                members.sort_by_cached_key(self.preset.encode);
                Item::Array(members, true)
            }
            Node::Raw(node, raw) => {
                let mut inner = Self::new(self.preset);
                let item = inner.item(node);
                // With a repeat there are no bytes to hold, and the node itself is written.
                *raw = (!inner.has_repeat)
                    .then(|| RawValueBuf::new((self.preset.encode)(&item)).unwrap());
                self.has_repeat |= inner.has_repeat;
                self.shows_repeat |= inner.shows_repeat;
                item
            }
        }
    }

    fn items(&mut self, nodes: &mut [Node]) -> Vec<Item> {
        nodes.iter_mut().map(|node| self.item(node)).collect()
    }

    fn float(&self, value: f64) -> Item {
        let reduced = -(1 << 63)..1 << 64;
        if value.is_nan() && self.preset.has_one_nan {
            Item::Float(f64::from_bits(0x7ff8 << 48))
        } else if self.preset.is_dcbor && value.fract() == 0.0 && reduced.contains(&(value as i128))
        {
            Item::Integer(value as i128)
        } else {
            Item::Float(value)
        }
    }

    fn map(&mut self, entries: Vec<(Item, Item)>) -> Item {
        if repeats(entries.iter().map(|(key, _)| key)) {
            (self.has_repeat, self.shows_repeat) = (true, true);
        }
        Item::Map(entries, true)
    }

    fn embedded(&mut self, nodes: &mut [Node]) -> Item {
        let shows_repeat = self.shows_repeat;
        let items = self.items(nodes);
        self.shows_repeat = shows_repeat;
        Item::Bytes(items.iter().map(self.preset.encode).collect::<Vec<_>>().concat())
    }
}

/// Keys are equal when their CDE forms are.
fn repeats<'a>(keys: impl ExactSizeIterator<Item = &'a Item>) -> bool {
    keys.len() != keys.map(Item::cde).collect::<BTreeSet<_>>().len()
}

type Outcome = serde_cbor_core::Result<Vec<u8>>;

/// Compares every output with the model, and returns whether `node` has an encoding.
/// An error is one short line.
pub fn check(node: &mut Node, preset: Preset, random: &mut Random) -> Result<bool, String> {
    let mut fitted = preset.link.map(|link| {
        let mut copy = node.clone();
        fit_to_dag(&mut copy, link);
        copy
    });
    let node = fitted.as_mut().unwrap_or(node);
    let mut model = Model::new(preset);
    let item = model.item(node);
    let bytes = (preset.encode)(&item);
    let (node, options, length) = (&*node, preset.options, bytes.len());
    let fail = |output: &str, fault: String| format!("{}, {output}: {fault}", preset.name);
    let judge = |output: &str, outcome: Outcome, expected: &[u8], is_refused: bool| {
        let fault = match outcome {
            Ok(_) if is_refused => "a repeated key was accepted".into(),
            Ok(written) if written == expected => return Ok(()),
            Ok(written) => difference(&written, expected),
            Err(error) if is_refused && error.kind() == ErrorKind::DuplicateKey => return Ok(()),
            Err(error) => format!("{:.200}", format!("{error:?}")),
        };
        Err(fail(output, fault))
    };
    let is_refused = model.has_repeat;

    judge("to_vec", options.to_vec(node), &bytes, is_refused)?;

    let before = vec![0xa5; random.pick(&[0, 1, 7, 200])];
    let mut vec = before.clone();
    vec.reserve(random.pick(&[0, length / 2, length, length + 300]));
    let appended = options.append_to_vec(node, &mut vec);
    if appended.is_err() && vec != before {
        return Err(fail("append_to_vec", "an error changed the vector".into()));
    }
    judge("append_to_vec", appended.map(|()| vec), &[&before[..], &bytes].concat(), is_refused)?;

    let mut file = Vec::new();
    judge("to_writer", options.to_writer(&mut file, node).map(|()| file), &bytes, is_refused)?;

    for spare in [0, random.pick(&[1, 9, 130, length + 300])] {
        let output = format!("to_slice with {spare} bytes to spare");
        let mut room = vec![0xa5; length + spare];
        let outcome = options.to_slice(node, &mut room).map(|written| written.to_vec());
        judge(&output, outcome, &bytes, is_refused)?;
        if !is_refused && room[length..] != vec![0xa5; spare] {
            return Err(fail(&output, "it changed the rest of the buffer".into()));
        }
    }

    let mut serializer = serde_cbor_core::Serializer::with_options(options);
    let outcome = (0u8, 1u8).serialize(&mut serializer);
    let outcome = outcome.and_then(|()| node.serialize(&mut serializer));
    let outcome = outcome.and_then(|()| true.serialize(&mut serializer));
    let sequence = [&[0x82, 0, 1], &bytes[..], &[0xf5]].concat();
    judge("Serializer", outcome.and_then(|()| serializer.into_vec()), &sequence, is_refused)?;

    // The sloppy form shuffles entries, and ORDINARY would keep that order.
    let is_sloppy = options != Options::ORDINARY && random.below(2) == 0;
    let input = if is_sloppy { item.sloppy(random) } else { item.unsorted() };
    judge("canonicalize", options.canonicalize(&input), &bytes, model.shows_repeat)?;

    // Every output has given these bytes.
    let validated = options.validate(&bytes).map(|()| Vec::new());
    judge("validate", validated, &[], model.shows_repeat)?;

    if !is_refused {
        let counted = options.encoded_len(node).map_err(|error| error.kind());
        if counted != Ok(length) {
            return Err(fail("encoded_len", format!("{counted:?}, not {length}")));
        }
        let room = random.pick(&[length - 1, length / 2]);
        let kind = options.to_slice(node, &mut vec![0; room]).err().map(|error| error.kind());
        if kind != Some(ErrorKind::BufferFull) {
            return Err(fail("to_slice", format!("{kind:?} for {length} bytes in {room}")));
        }
    }
    Ok(!is_refused)
}

fn difference(written: &[u8], expected: &[u8]) -> String {
    let at = written.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let show = |bytes: &[u8]| {
        let excerpt = &bytes[at..bytes.len().min(at + 8)];
        format!("{excerpt:02x?} of {} bytes", bytes.len())
    };
    format!("at byte {at}, {}, not {}", show(written), show(expected))
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            // A narrow integer is ranked without being read back, as a key.
            &Self::Scalar(Item::Integer(value)) if i64::try_from(value).is_ok() => {
                serializer.serialize_i64(value as i64)
            }
            Self::Scalar(item) => item.serialize(serializer),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Shown(text, piece) => serializer.collect_str(&Pieces(text, *piece)),
            Self::Array(nodes, is_declared) => {
                let mut array = serializer.serialize_seq(is_declared.then_some(nodes.len()))?;
                nodes.iter().try_for_each(|node| array.serialize_element(node))?;
                array.end()
            }
            Self::Map(entries, is_declared) => {
                let mut map = serializer.serialize_map(is_declared.then_some(entries.len()))?;
                entries.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
                map.end()
            }
            Self::Struct(fields) => {
                let mut map = serializer.serialize_struct("Struct", present(fields))?;
                fields.iter().try_for_each(|(name, value)| match value {
                    Some(value) => map.serialize_field(name, value),
                    None => map.skip_field(name),
                })?;
                map.end()
            }
            Self::Variant(variant, content) => match &**content {
                Self::Struct(fields) => {
                    let mut map =
                        serializer.serialize_struct_variant("Enum", 0, variant, present(fields))?;
                    fields.iter().try_for_each(|(name, value)| match value {
                        Some(value) => map.serialize_field(name, value),
                        None => map.skip_field(name),
                    })?;
                    map.end()
                }
                Self::Array(nodes, true) => {
                    let mut array =
                        serializer.serialize_tuple_variant("Enum", 0, variant, nodes.len())?;
                    nodes.iter().try_for_each(|node| array.serialize_field(node))?;
                    array.end()
                }
                _ => serializer.serialize_newtype_variant("Enum", 0, variant, content),
            },
            Self::Tag(number, content) => match (number, &**content) {
                (2, Self::Scalar(Item::Bytes(digits))) => {
                    Integer::from_sign_and_magnitude(false, digits).serialize(serializer)
                }
                _ => AnyTag { number: *number, content }.serialize(serializer),
            },
            Self::Embedded(node) => Embedded(node).serialize(serializer),
            Self::EmbeddedSeq(nodes) => EmbeddedSeq(nodes.iter().collect()).serialize(serializer),
            Self::Set(members) => {
                let members = members.iter().enumerate().map(|(index, node)| Member(index, node));
                with::sorted_set::serialize(&members.collect::<BTreeSet<_>>(), serializer)
            }
            Self::Raw(_, Some(raw)) => raw.serialize(serializer),
            Self::Raw(node, None) => node.serialize(serializer),
        }
    }
}

fn present(fields: &[(&str, Option<Node>)]) -> usize {
    fields.iter().filter(|(_, value)| value.is_some()).count()
}

struct Pieces<'a>(&'a str, usize);

impl Display for Pieces<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        while let Some(cut) = (self.1.max(1)..rest.len()).find(|&cut| rest.is_char_boundary(cut)) {
            f.write_str(&rest[..cut])?;
            rest = &rest[cut..];
        }
        f.write_str(rest)
    }
}

/// Compares by position, so that a `BTreeSet` gives its members in any order, and repeated ones too.
struct Member<'a>(usize, &'a Node);

impl Ord for Member<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Member<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Member<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Member<'_> {}

impl Serialize for Member<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.1.serialize(serializer)
    }
}
