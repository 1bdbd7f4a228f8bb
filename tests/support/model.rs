//! Random items, and a second, naive encoder that shares no code with the crate.

use std::collections::HashSet;

use half::f16;
use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_cbor_core::{AnyTag, Simple};

use super::Random;

#[derive(Clone, Debug)]
pub enum Item {
    Integer(i128),
    Bytes(Vec<u8>),
    Text(String),
    /// With whether `Serialize` declares the length.
    Array(Vec<Item>, bool),
    Map(Vec<(Item, Item)>, bool),
    Tag(u64, Box<Item>),
    Simple(u8),
    Float(f64),
}

impl Item {
    pub fn random(random: &mut Random, depth: usize) -> Self {
        let count = if depth == 1 && random.below(8) == 0 {
            20 + random.below(20)
        } else {
            random.below(5)
        };
        match random.below(if depth == 0 { 7 } else { 14 }) {
            0 => Self::Integer(random.below(60) as i128 - 30),
            1 => Self::Integer(
                ((random.bits() as i128) << 64 | random.bits() as i128) >> random.below(128),
            ),
            2 => {
                let length = random.pick(&[0, 1, 1, 2, 8, 9, 23, 24, 30, 300, 9000]);
                Self::Bytes(vec![random.pick(&[0, 1, 0xff]); length])
            }
            3 | 4 => {
                let prefix = random.pick(&["", "", "a common prefix "]);
                let rest = (0..count)
                    .map(|_| random.pick(&['a', 'b', 'e', '\u{301}', 'é', '🚀', '"', '\n']));
                Self::Text(prefix.chars().chain(rest).collect())
            }
            5 => Self::Simple(random.pick(&[20, 21, 22, 20, 21, 22, 0, 23, 32, 255])),
            6 => Self::Float(match random.below(5) {
                0 => f64::from_bits(random.bits()),
                1 => f64::from(f32::from_bits(random.bits() as u32)),
                2 => f16::from_bits(random.bits() as u16).to_f64(),
                3 => f64::from_bits(0x7ff << 52 | random.bits() << random.below(64)),
                _ => random.pick(&[0.0, -0.0, 1.0, -3.0, 1.5, 1e19, -1e19, f64::INFINITY]),
            }),
            7 | 8 => Self::Array(
                (0..count).map(|_| Self::random(random, depth - 1)).collect(),
                random.below(2) == 0,
            ),
            9 => Self::Tag(random.sized().max(4), Box::new(Self::random(random, depth - 1))),
            _ => {
                let mut seen = HashSet::new();
                let entries = (0..count).map(|_| {
                    let key_depth = random.pick(&[0, 0, 0, depth - 1]);
                    (Self::random(random, key_depth), Self::random(random, depth - 1))
                });
                Self::Map(
                    entries.filter(|(key, _)| seen.insert(key.cde())).collect(),
                    random.below(2) == 0,
                )
            }
        }
    }

    pub fn cde(&self) -> Vec<u8> {
        self.encode(&mut Style::Sorted(|a, b| a.cmp(b)))
    }

    pub fn length_first(&self) -> Vec<u8> {
        self.encode(&mut Style::Sorted(|a, b| (a.len(), a).cmp(&(b.len(), b))))
    }

    /// As [`cde`](Self::cde), with every float in eight bytes.
    pub fn dag(&self) -> Vec<u8> {
        self.encode(&mut Style::WideFloats)
    }

    /// Shortest forms, with entries in the order that they have here.
    pub fn unsorted(&self) -> Vec<u8> {
        self.encode(&mut Style::Sorted(|_, _| std::cmp::Ordering::Equal))
    }

    /// Some valid encoding, with long heads, indefinite lengths and any key order.
    pub fn sloppy(&self, random: &mut Random) -> Vec<u8> {
        self.encode(&mut Style::Sloppy(random))
    }

    fn encode(&self, style: &mut Style) -> Vec<u8> {
        match self {
            &Self::Integer(value) => {
                let (major, argument) =
                    if value < 0 { (1, !value as u128) } else { (0, value as u128) };
                let mut digits = argument.to_be_bytes().to_vec();
                if !style.deviates() {
                    match u64::try_from(argument) {
                        Ok(argument) => return style.head(major, argument),
                        Err(_) => drop(digits.drain(..argument.leading_zeros() as usize / 8)),
                    }
                }
                [style.head(6, 2 + u64::from(major)), Self::Bytes(digits).encode(style)].concat()
            }
            Self::Bytes(bytes) => style.string(2, bytes, bytes.len() / 2),
            Self::Text(text) => {
                style.string(3, text.as_bytes(), text.char_indices().nth(1).map_or(0, |(at, _)| at))
            }
            Self::Array(items, _) => {
                let items = items.iter().map(|item| item.encode(style)).collect();
                style.container(4, items)
            }
            Self::Map(entries, _) => {
                let mut entries: Vec<_> = entries
                    .iter()
                    .map(|(key, value)| [key.encode(style), value.encode(style)])
                    .collect();
                match style {
                    Style::Sorted(order) => entries.sort_by(|a, b| order(&a[0], &b[0])),
                    Style::WideFloats => entries.sort(),
                    Style::Sloppy(random) => random.shuffle(&mut entries),
                }
                style.container(5, entries.iter().map(|entry| entry.concat()).collect())
            }
            Self::Tag(number, content) => [style.head(6, *number), content.encode(style)].concat(),
            &Self::Simple(number @ ..24) => vec![0xe0 + number],
            &Self::Simple(number) => vec![0xf8, number],
            &Self::Float(value) => {
                float(value, matches!(style, Style::WideFloats) || style.deviates())
            }
        }
    }
}

fn float(value: f64, is_wide: bool) -> Vec<u8> {
    let bits = value.to_bits();
    let (half, single) = if value.is_nan() {
        let half = (bits >> 48) as u16 & 0x8000 | 0x7c00 | (bits >> 42) as u16 & 0x3ff;
        let single =
            (bits >> 32) as u32 & 0x8000_0000 | 0x7f80_0000 | (bits >> 29) as u32 & 0x7f_ffff;
        (
            (bits.trailing_zeros() >= 42).then_some(half),
            (bits.trailing_zeros() >= 29).then_some(single),
        )
    } else {
        let (half, single) = (f16::from_f64(value), value as f32);
        (
            (half.to_f64() == value).then_some(half.to_bits()),
            (f64::from(single) == value).then_some(single.to_bits()),
        )
    };
    match (half, single) {
        (Some(half), _) if !is_wide => [&[0xf9], &half.to_be_bytes()[..]].concat(),
        (_, Some(single)) if !is_wide => [&[0xfa], &single.to_be_bytes()[..]].concat(),
        _ => [&[0xfb], &bits.to_be_bytes()[..]].concat(),
    }
}

enum Style<'a> {
    Sorted(fn(&[u8], &[u8]) -> std::cmp::Ordering),
    WideFloats,
    Sloppy(&'a mut Random),
}

impl Style<'_> {
    fn deviates(&mut self) -> bool {
        match self {
            Self::Sorted(_) | Self::WideFloats => false,
            Self::Sloppy(random) => random.below(6) == 0,
        }
    }

    fn head(&mut self, major: u8, argument: u64) -> Vec<u8> {
        let least =
            [24, 1 << 8, 1 << 16, 1 << 32].iter().filter(|&&bound| argument >= bound).count();
        match (least + usize::from(self.deviates())).min(4) {
            0 => vec![major << 5 | argument as u8],
            size => [
                &[major << 5 | (23 + size as u8)],
                &argument.to_be_bytes()[8 - (1 << (size - 1))..],
            ]
            .concat(),
        }
    }

    fn string(&mut self, major: u8, bytes: &[u8], cut: usize) -> Vec<u8> {
        let is_chunked = self.deviates();
        let mut whole = |bytes: &[u8]| [&self.head(major, bytes.len() as u64), bytes].concat();
        if is_chunked {
            [vec![major << 5 | 31], whole(&bytes[..cut]), whole(&bytes[cut..]), vec![0xff]].concat()
        } else {
            whole(bytes)
        }
    }

    fn container(&mut self, major: u8, entries: Vec<Vec<u8>>) -> Vec<u8> {
        if self.deviates() {
            return [vec![major << 5 | 31], entries.concat(), vec![0xff]].concat();
        }
        [self.head(major, entries.len() as u64), entries.concat()].concat()
    }
}

/// Entries go out in the order that they have here.
impl Serialize for Item {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Integer(value) => serializer.serialize_i128(*value),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Text(text) if text.len() % 2 == 0 => serializer.collect_str(text),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Array(items, is_declared) => {
                let mut array = serializer.serialize_seq(is_declared.then_some(items.len()))?;
                items.iter().try_for_each(|item| array.serialize_element(item))?;
                array.end()
            }
            Self::Map(entries, is_declared) => {
                let mut map = serializer.serialize_map(is_declared.then_some(entries.len()))?;
                entries.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
                map.end()
            }
            Self::Tag(number, content) => AnyTag { number: *number, content }.serialize(serializer),
            Self::Simple(number) => Simple::new(*number).unwrap().serialize(serializer),
            Self::Float(value) => serializer.serialize_f64(*value),
        }
    }
}

/// `count` seeded items.
pub fn items(seed: u64, count: usize) -> impl Iterator<Item = Item> {
    let mut random = Random(seed);
    (0..count).map(move |index| Item::random(&mut random, index % 5))
}

/// A map of these entries in this order, repeated keys too.
pub struct Entries<K, V>(pub Vec<(K, V)>);

impl<K: Serialize, V: Serialize> Serialize for Entries<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
