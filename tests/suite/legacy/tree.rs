//! An item with every choice of its encoding, read and written with no code of the crate.

use std::collections::BTreeSet;

use half::f16;

pub const BYTES: u8 = 2;
pub const TEXT: u8 = 3;
pub const ARRAY: u8 = 4;
pub const MAP: u8 = 5;
pub const TAG: u8 = 6;
pub const SIMPLE: u8 = 7;
pub const INDEFINITE: u8 = 31;

#[derive(Clone, Default)]
pub struct Node {
    pub major: u8,
    /// The head's additional information. Writing widens it as needed.
    pub info: u8,
    /// Unused where it is a length.
    pub argument: u64,
    pub bytes: Vec<u8>,
    /// Elements, keys and values in turn, a tag's content, or chunks.
    pub items: Vec<Node>,
}

impl Node {
    pub fn integer(value: i128) -> Self {
        let argument = if value < 0 { !value } else { value } as u64;
        Self { major: u8::from(value < 0), argument, ..Self::default() }
    }

    pub fn float(value: f64) -> Self {
        Self { major: SIMPLE, info: 27, argument: value.to_bits(), ..Self::default() }
    }

    pub fn simple(number: u8) -> Self {
        Self { major: SIMPLE, argument: number.into(), ..Self::default() }
    }

    pub fn string(major: u8, bytes: &[u8]) -> Self {
        Self { major, bytes: bytes.into(), ..Self::default() }
    }

    pub fn holding(major: u8, items: Vec<Self>) -> Self {
        Self { major, items, ..Self::default() }
    }

    pub fn tagged(self, number: u64) -> Self {
        Self { argument: number, ..Self::holding(TAG, vec![self]) }
    }

    /// `None` unless `input` is one well-formed item.
    pub fn parse(input: &[u8]) -> Option<Self> {
        let mut rest = input;
        Self::take(&mut rest).filter(|_| rest.is_empty())
    }

    fn take(rest: &mut &[u8]) -> Option<Self> {
        let first = *rest.split_off_first()?;
        let (major, info) = (first >> 5, first & 31);
        let argument = match info {
            ..24 => info.into(),
            24..28 => {
                let digits = rest.split_off(..1 << (info - 24))?;
                digits.iter().fold(0, |sum, &digit| sum << 8 | u64::from(digit))
            }
            INDEFINITE if matches!(major, BYTES..=MAP) => 0,
            _ => return None,
        };
        let mut node = Self { major, info, argument, ..Self::default() };
        let count = match major {
            _ if info == INDEFINITE => {
                while *rest.first()? != 0xff {
                    node.items.push(Self::take(rest)?);
                }
                rest.split_off_first();
                let is_chunk = |item: &Self| item.major == major && item.info != INDEFINITE;
                let is_whole = match major {
                    ARRAY => true,
                    MAP => node.items.len().is_multiple_of(2),
                    _ => node.items.iter().all(is_chunk),
                };
                return is_whole.then_some(node);
            }
            BYTES | TEXT => {
                node.bytes = rest.split_off(..usize::try_from(argument).ok()?)?.into();
                0
            }
            ARRAY => argument,
            MAP => argument.checked_mul(2)?,
            TAG => 1,
            SIMPLE if info == 24 && argument < 32 => return None,
            _ => 0,
        };
        for _ in 0..count {
            node.items.push(Self::take(rest)?);
        }
        Some(node)
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut output = Vec::new();
        self.write(&mut output);
        output
    }

    fn write(&self, output: &mut Vec<u8>) {
        let argument = match self.major {
            BYTES | TEXT => self.bytes.len() as u64,
            ARRAY => self.items.len() as u64,
            MAP => self.items.len() as u64 / 2,
            _ => self.argument,
        };
        let least = [24, 1 << 8, 1 << 16, 1 << 32].iter().filter(|&&at| argument >= at).count();
        match self.info.max(23 + least as u8) {
            23 => output.push(self.major << 5 | argument as u8),
            INDEFINITE => output.push(self.major << 5 | INDEFINITE),
            info => {
                output.push(self.major << 5 | info);
                output.extend(&argument.to_be_bytes()[8 - (1 << (info - 24))..]);
            }
        }
        output.extend(&self.bytes);
        self.items.iter().for_each(|item| item.write(output));
        if self.info == INDEFINITE {
            output.push(0xff);
        }
    }

    pub fn is_string(&self) -> bool {
        matches!(self.major, BYTES | TEXT)
    }

    /// A string's bytes, with its chunks joined.
    pub fn joined(&self) -> Vec<u8> {
        self.items.iter().flat_map(|chunk| &chunk.bytes).chain(&self.bytes).copied().collect()
    }

    pub fn as_integer(&self) -> Option<i128> {
        let argument = i128::from(self.argument);
        [argument, !argument].get(usize::from(self.major)).copied()
    }

    pub fn as_float(&self) -> Option<f64> {
        match (self.major, self.info) {
            (SIMPLE, 25) => Some(f16::from_bits(self.argument as u16).into()),
            (SIMPLE, 26) => Some(f32::from_bits(self.argument as u32).into()),
            (SIMPLE, 27) => Some(f64::from_bits(self.argument)),
            _ => None,
        }
    }

    pub fn as_tag(&self) -> Option<(u64, &Self)> {
        (self.major == TAG).then(|| (self.argument, &self.items[0]))
    }

    pub fn untagged(&self) -> &Self {
        self.as_tag().map_or(self, |(_, content)| content.untagged())
    }

    /// This item and all inside it, in the order of the input. A chunk is no item.
    pub fn all(&self) -> Vec<&Self> {
        let inner = self.items.iter().filter(|_| !self.is_string()).flat_map(Self::all);
        [self].into_iter().chain(inner).collect()
    }

    /// The item at this index of [`all`](Self::all).
    pub fn nth(&mut self, index: usize) -> &mut Self {
        let Some(mut index) = index.checked_sub(1) else { return self };
        for item in &mut self.items {
            match index.checked_sub(item.all().len()) {
                Some(rest) => index = rest,
                None => return item.nth(index),
            }
        }
        unreachable!("no such item")
    }

    /// Text that is equal for equal items, however they are encoded.
    fn meaning(&self) -> String {
        let integer = |major: u64, digits: &[u8]| {
            format!("{major}:{}", hex::encode(digits).trim_start_matches('0'))
        };
        let items = || self.items.iter().map(Self::meaning).collect::<Vec<_>>();
        match (self.major, self.as_tag(), self.as_float()) {
            (_, Some((number @ (2 | 3), digits)), _) => integer(number - 2, &digits.joined()),
            (_, _, Some(float)) => format!("float {:x}", float.to_bits()),
            (0 | 1, ..) => integer(self.major.into(), &self.argument.to_be_bytes()),
            (BYTES | TEXT, ..) => format!("{}:{}", self.major, hex::encode(self.joined())),
            (ARRAY, ..) => format!("{:?}", items()),
            (MAP, ..) => format!("{:?}", items().chunks(2).collect::<BTreeSet<_>>()),
            _ => format!("{}:{}{:?}", self.major, self.argument, items()),
        }
    }

    pub fn repeats_a_key(&self) -> bool {
        let mut seen = BTreeSet::new();
        self.major == MAP && !self.items.iter().step_by(2).all(|key| seen.insert(key.meaning()))
    }

    /// RFC 8949 3.2.3: each chunk is UTF-8 by itself.
    pub fn is_bad_text(&self) -> bool {
        self.major == TEXT
            && (str::from_utf8(&self.bytes).is_err() || self.items.iter().any(Self::is_bad_text))
    }

    /// RFC 8949 3.4.1 to 3.4.3.
    pub fn has_wrong_content(&self) -> bool {
        match self.as_tag() {
            Some((0, content)) => content.major != TEXT,
            Some((1, content)) => content.major > 1 && content.as_float().is_none(),
            Some((2 | 3, content)) => content.major != BYTES,
            _ => false,
        }
    }
}
