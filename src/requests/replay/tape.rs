//! A copy of an item, for a protocol type that must look ahead where the deserializer cannot, or share a
//! map among flattened fields. It is a flat list of tokens, and borrows what its source does.

use core::cell::Cell;

use crate::requests::protocol::Place;
use crate::requests::{self, Ahead, Label, identify};
use crate::wire::rules::{dag, head};

/// A scalar, or the start of a container. A `size` counts the container's tokens, this one included.
pub enum Token<'de> {
    Unit,
    None,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    WideUnsigned([u8; 16]),
    WideSigned([u8; 16]),
    Single(f32),
    Double(f64),
    Char(char),
    Text(&'de str),
    Bytes(&'de [u8]),
    /// With its start and end among the tape's own bytes.
    OwnText(usize, usize),
    OwnBytes(usize, usize),
    Some {
        size: usize,
    },
    Newtype {
        size: usize,
    },
    Array {
        size: usize,
        length: usize,
    },
    Map {
        size: usize,
        length: usize,
    },
    /// Stands before each key of a map that flattened fields share. Both have a bit for each field.
    Entry {
        claimed_by: Cell<u64>,
        taken_by: Cell<u64>,
    },
}

/// How a stand-in for a deserializer or a serializer presents itself.
#[derive(Clone, Copy)]
pub struct Manner {
    /// Whether the format is ours, which erased-serde would hide.
    pub is_ours: bool,
    pub is_human_readable: bool,
    /// Whether a struct is also read from an array, and a field by its position, as in serde's buffer.
    pub takes_positions: bool,
}

impl Manner {
    #[inline]
    pub fn says_human_readable(self) -> bool {
        if self.is_ours {
            identify::answer(false);
        }
        self.is_human_readable
    }
}

/// The item that `tokens` start with.
#[derive(Clone, Copy)]
pub struct Item<'t, 'de> {
    pub tokens: &'t [Token<'de>],
    pub bytes: &'t [u8],
    pub manner: Manner,
    /// How often it has been looked at. A type may contain itself without reading anything.
    pub looks: u8,
}

impl<'t, 'de> Item<'t, 'de> {
    pub fn token(self) -> &'t Token<'de> {
        self.tokens.first().unwrap_or(const { &Token::Unit })
    }

    fn after(self, count: usize) -> Self {
        Self { tokens: self.tokens.get(count..).unwrap_or_default(), looks: 0, ..self }
    }

    /// The first item in this container.
    pub fn inside(self) -> Self {
        self.after(1)
    }

    /// The item after this one.
    pub fn next(self) -> Self {
        use Token::{Array, Map, Newtype, Some};

        match *self.token() {
            Some { size } | Newtype { size } | Array { size, .. } | Map { size, .. } => {
                self.after(size)
            }
            _ => self.after(1),
        }
    }

    pub(super) fn own(self, start: usize, end: usize) -> &'t [u8] {
        self.bytes.get(start..end).unwrap_or_default()
    }

    /// The bytes of text or of a byte string.
    pub fn string(self) -> Option<&'t [u8]> {
        match *self.token() {
            Token::Text(text) => Some(text.as_bytes()),
            Token::Bytes(bytes) => Some(bytes),
            Token::OwnText(start, end) | Token::OwnBytes(start, end) => Some(self.own(start, end)),
            _ => None,
        }
    }

    /// Whether this key is one of `names`, or else is an integer and `is_claimed`.
    pub(super) fn is_named_by(self, names: &[&str], is_claimed: bool) -> bool {
        self.string().map_or(is_claimed, |key| names.iter().any(|name| key == name.as_bytes()))
    }

    pub fn label(self) -> Option<Label<'t>> {
        match *self.token() {
            Token::Unsigned(number) => number.try_into().ok().map(Label::Integer),
            Token::Signed(number) => Some(Label::Integer(number)),
            Token::Text(_) | Token::OwnText(..) => {
                str::from_utf8(self.string()?).ok().map(Label::Text)
            }
            _ => None,
        }
    }

    /// The mark, the number and the content of a [marked](requests::marked) item. A user's newtype may have
    /// taken ours off.
    pub(super) fn marked(self) -> Option<(char, u64, Self)> {
        let array = if let Token::Newtype { .. } = self.token() { self.inside() } else { self };
        let (Token::Array { length: 3, .. }, &Token::Char(mark)) =
            (array.token(), array.inside().token())
        else {
            return None;
        };
        let number = array.inside().next();
        let Token::Unsigned(guarded) = *number.inside().inside().token() else { return None };
        Some((mark, guarded, number.next()))
    }

    /// The CID of a link, which is a newtype around bytes.
    pub(super) fn link(self) -> Option<&'t [u8]> {
        let is_bytes = matches!(self.inside().token(), Token::Bytes(_) | Token::OwnBytes(..));
        self.inside().string().filter(|_| is_bytes && matches!(self.token(), Token::Newtype { .. }))
    }

    pub(super) fn ahead(self) -> Ahead {
        let (initial, tag) = match (self.marked(), self.token()) {
            (Some((mark, ..)), _) if mark == requests::BUFFERED_MARKS[1] => (head::UNDEFINED, None),
            (Some((_, number, _)), _) => (head::TAG, Some(number)),
            _ if self.link().is_some() => (head::TAG, Some(dag::LINK)),
            (_, Token::Unit | Token::None) => (head::NULL, None),
            (_, Token::Bool(_)) => (head::TRUE, None),
            (_, Token::Single(_) | Token::Double(_)) => (head::DOUBLE, None),
            (_, Token::Text(_) | Token::OwnText(..) | Token::Char(_)) => (head::TEXT, None),
            (_, Token::Bytes(_) | Token::OwnBytes(..)) => (head::BYTES, None),
            (_, Token::Array { .. }) => (head::ARRAY, None),
            (_, Token::Map { .. }) => (head::MAP, None),
            (_, Token::Some { .. } | Token::Newtype { .. } | Token::Entry { .. }) => {
                (head::BREAK, None)
            }
            _ => (head::UNSIGNED, None),
        };
        Ahead { initial, tag, ..Ahead::UNKNOWN }
    }

    /// The label at `place`, and the position of its entry.
    pub fn locate(self, place: Place) -> Option<(usize, Self)> {
        match (place, self.token()) {
            (Place::Head, _) => None,
            (Place::Key, Token::Map { length, .. }) => (*length == 1).then(|| (0, self.inside())),
            (Place::Key, _) => Some((0, self)),
            (Place::First, Token::Array { length: 1.., .. }) => Some((0, self.inside())),
            (Place::Field(name), _) => self.values_under(name).next(),
            _ => None,
        }
    }

    /// The values of a map's entries with the key of [`Place::Field`], each with its position.
    pub(super) fn values_under(self, name: &str) -> impl Iterator<Item = (usize, Self)> {
        let length = if let Token::Map { length, .. } = *self.token() { length } else { 0 };
        let keys = core::iter::successors(Some(self.inside()), |key| Some(key.next().next()));
        let found = (0..length).zip(keys).filter(|(_, key)| key.label() == Label::parse(name));
        found.map(|(position, key)| (position, key.next()))
    }
}

/// The keys of a shared map from `entry` on, each with who has claimed it and who has taken it.
pub fn entries<'t, 'de>(
    mut entry: Item<'t, 'de>,
) -> impl Iterator<Item = (Item<'t, 'de>, &'t Cell<u64>, &'t Cell<u64>)> {
    core::iter::from_fn(move || {
        let Token::Entry { claimed_by, taken_by } = entry.tokens.first()? else { return None };
        let key = entry.next();
        entry = key.next().next();
        Some((key, claimed_by, taken_by))
    })
}
