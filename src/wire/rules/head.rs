//! Heads: a major type and an argument (RFC 8949 3), and which form of one is the shortest.

use crate::error::{Error, ErrorKind};

// Major types, as they stand in the initial byte.
pub const UNSIGNED: u8 = 0x00;
pub const NEGATIVE: u8 = 0x20;
pub const BYTES: u8 = 0x40;
pub const TEXT: u8 = 0x60;
pub const ARRAY: u8 = 0x80;
pub const MAP: u8 = 0xa0;
pub const TAG: u8 = 0xc0;
pub const SIMPLE: u8 = 0xe0;

// Whole initial bytes.
pub const FALSE: u8 = 0xf4;
pub const TRUE: u8 = 0xf5;
pub const NULL: u8 = 0xf6;
pub const UNDEFINED: u8 = 0xf7;
pub const HALF: u8 = 0xf9;
pub const SINGLE: u8 = 0xfa;
pub const DOUBLE: u8 = 0xfb;
pub const BREAK: u8 = 0xff;

/// The low bits of an initial byte that has no length.
pub const INDEFINITE: u8 = 31;

/// Room for the longest head.
pub type Window = [u8; 9];

/// The major type of an initial byte.
#[inline]
pub const fn major(initial: u8) -> u8 {
    initial & 0xe0
}

/// The major type and the argument of an integer, which every preset allows.
#[inline]
pub const fn of_signed(value: i64) -> (u8, u64) {
    let sign = (value >> 63) as u64;
    (sign as u8 & NEGATIVE, value as u64 ^ sign)
}

/// Writes the shortest head, and returns its length.
#[cfg_attr(for_speed, inline(always))]
pub fn write(window: &mut Window, major: u8, argument: u64) -> usize {
    if argument < 24 {
        window[0] = major | argument as u8;
        1
    } else if let Ok(argument) = u8::try_from(argument) {
        write_wide(window, major | 24, [argument])
    } else if let Ok(argument) = u16::try_from(argument) {
        write_wide(window, major | 25, argument.to_be_bytes())
    } else if let Ok(argument) = u32::try_from(argument) {
        write_wide(window, major | 26, argument.to_be_bytes())
    } else {
        write_wide(window, major | 27, argument.to_be_bytes())
    }
}

/// As [`write`], without a branch: the size of an integer in the data is hard to predict.
#[cfg(any(feature = "alloc", test))]
#[cfg_attr(for_speed, inline(always))]
pub fn write_evenly(window: &mut Window, major: u8, argument: u64) -> usize {
    let class: u8 =
        [24, 1 << 8, 1 << 16, 1 << 32].into_iter().map(|least| u8::from(argument >= least)).sum();
    let length = (1 << class) >> 1;
    let info = core::hint::select_unpredictable(class == 0, argument as u8, 23 + class);
    write_wide(window, major | info, argument.rotate_right(8 * length).to_be_bytes());
    1 + length as usize
}

/// Writes an initial byte and the `N` bytes of its argument, and returns their length.
#[inline]
pub fn write_wide<const N: usize>(window: &mut Window, initial: u8, argument: [u8; N]) -> usize {
    window[0] = initial;
    window[1..=N].copy_from_slice(&argument);
    1 + N
}

/// The argument and the rest of the input, if it starts with a shortest, definite head of `major`.
#[cfg_attr(for_speed, inline(always))]
pub fn read_shortest(major: u8, input: &[u8]) -> Option<(u64, &[u8])> {
    read_within(major, u64::MAX, input)
}

/// The same for an argument of at most `most`. If that is a constant, wider heads cost no code.
#[cfg_attr(for_speed, inline(always))]
pub fn read_within(major: u8, most: u64, input: &[u8]) -> Option<(u64, &[u8])> {
    let (&initial, rest) = input.split_first()?;
    let info = initial.wrapping_sub(major);
    let within = |least: u64, argument: u64, rest| {
        (least..=most).contains(&argument).then_some((argument, rest))
    };
    // Tests for ranges, unlike those for values, do not become an indirect jump.
    if info < 24 {
        within(0, info.into(), rest)
    } else if info < 25 {
        let (&argument, rest) = rest.split_first()?;
        within(24, argument.into(), rest)
    } else if most < 1 << 8 || info > 27 {
        None
    } else if info & 2 == 0 {
        let (&argument, rest) = rest.split_first_chunk()?;
        within(1 << 8, u16::from_be_bytes(argument).into(), rest)
    } else if most >= 1 << 16 && info & 1 == 0 {
        let (&argument, rest) = rest.split_first_chunk()?;
        within(1 << 16, u32::from_be_bytes(argument).into(), rest)
    } else if most >= 1 << 32 {
        let (&argument, rest) = rest.split_first_chunk()?;
        within(1 << 32, u64::from_be_bytes(argument), rest)
    } else {
        None
    }
}

/// The content and the rest of the input, if it starts with a whole string under a shortest head.
#[cfg_attr(for_speed, inline(always))]
pub fn read_string(major: u8, input: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = read_shortest(major, input)?;
    split(rest, length)
}

/// Splits `length` bytes off the input, if it has them.
#[inline]
pub fn split(input: &[u8], length: u64) -> Option<(&[u8], &[u8])> {
    input.split_at_checked(usize::try_from(length).ok()?)
}

/// A well-formed head in any of its forms, or a break.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Head {
    pub initial: u8,
    /// Zero for an indefinite length and for a break.
    pub argument: u64,
}

/// Why bytes are not well-formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Truncated,
    Malformed(&'static str),
}

impl Flaw {
    pub const STRAY_BREAK: Self = Self::Malformed("a break (ff) stands where an item must");
    #[cfg(feature = "alloc")]
    pub const BAD_CHUNK: Self =
        Self::Malformed("a chunk is not a definite-length string of its string's type");

    /// The error for this flaw in the item at `offset` of an input that ends at `end`.
    #[cold]
    pub fn at(self, offset: usize, end: usize) -> Error {
        match self {
            Self::Truncated => {
                Error::new(ErrorKind::UnexpectedEnd, "the input ends before the item does").at(end)
            }
            Self::Malformed(message) => Error::new(ErrorKind::Malformed, message).at(offset),
        }
    }
}

impl Head {
    /// The shortest head with this argument.
    #[inline]
    pub fn new(major: u8, argument: u64) -> Self {
        let mut window = [0; 9];
        write(&mut window, major, argument);
        Self { initial: window[0], argument }
    }

    /// Splits one head off the input.
    #[inline]
    pub fn parse(input: &[u8]) -> Result<(Self, &[u8]), Flaw> {
        let (&initial, rest) = input.split_first().ok_or(Flaw::Truncated)?;
        let (argument, rest) = match initial & 0x1f {
            info @ 0..24 => (u64::from(info), rest),
            info @ 24..28 => {
                let (bytes, rest) = split(rest, 1 << (info - 24)).ok_or(Flaw::Truncated)?;
                (bytes.iter().fold(0, |argument, &byte| argument << 8 | u64::from(byte)), rest)
            }
            INDEFINITE if !matches!(major(initial), UNSIGNED | NEGATIVE | TAG) => (0, rest),
            _ => return Err(Flaw::Malformed("the initial byte is reserved")),
        };
        if initial == SIMPLE | 24 && argument < 32 {
            return Err(Flaw::Malformed("a simple value below 32 is written in two bytes"));
        }
        Ok((Self { initial, argument }, rest))
    }

    /// As [`parse`](Self::parse), where an item must start.
    pub fn parse_item(input: &[u8]) -> Result<(Self, &[u8]), Flaw> {
        match Self::parse(input)? {
            (Self { initial: BREAK, .. }, _) => Err(Flaw::STRAY_BREAK),
            parsed => Ok(parsed),
        }
    }

    pub const fn major(self) -> u8 {
        major(self.initial)
    }

    /// How many bytes follow the initial one.
    #[inline]
    pub const fn argument_length(self) -> u32 {
        match self.initial & 0x1f {
            info @ 24..28 => 1 << (info - 24),
            _ => 0,
        }
    }

    pub const fn is_indefinite(self) -> bool {
        self.initial & 0x1f == INDEFINITE
    }

    pub const fn is_float(self) -> bool {
        matches!(self.initial, HALF..=DOUBLE)
    }

    /// The argument of a string, an array or a map, unless it is indefinite.
    pub fn length(self) -> Option<u64> {
        (!self.is_indefinite()).then_some(self.argument)
    }

    /// How many items a definite head has inside.
    #[inline]
    pub const fn items(self) -> u64 {
        match self.major() {
            ARRAY => self.argument,
            MAP => self.argument.saturating_mul(2),
            TAG => 1,
            _ => 0,
        }
    }

    /// Whether this head may start a chunk of a string of `major`.
    pub const fn is_chunk_of(self, major: u8) -> bool {
        self.major() == major && !self.is_indefinite()
    }

    /// Whether a shorter head has the same argument. Floats have their own rule.
    pub fn is_long(self) -> bool {
        self.major() != SIMPLE
            && !self.is_indefinite()
            && Self::new(self.major(), self.argument) != self
    }
}

/// Splits one item off bytes that have been written or checked. Only an indefinite length recurses.
pub fn split_item(bytes: &[u8]) -> (&[u8], &[u8]) {
    let mut rest = bytes;
    let mut pending: u64 = 1;
    while pending > 0 {
        // Only a `Serialize` impl that hides a failure leaves a broken item, and that encoding fails.
        let Ok((head, after)) = Head::parse(rest) else { return (bytes, &[]) };
        rest = after;
        pending = (pending - 1).saturating_add(head.items());
        if head.is_indefinite() {
            while !rest.is_empty() && has_more(&mut rest, None, 0) {
                rest = split_item(rest).1;
            }
        } else if matches!(head.major(), BYTES | TEXT) {
            rest = split(rest, head.argument).map_or(&[], |(_, rest)| rest);
        }
    }
    bytes.split_at(bytes.len() - rest.len())
}

/// Whether a container goes on after `count` entries. Takes the break that ends an indefinite one.
#[inline]
pub fn has_more(rest: &mut &[u8], length: Option<u64>, count: usize) -> bool {
    match (length, rest.split_first()) {
        (Some(length), _) => (count as u64) < length,
        (None, Some((&BREAK, after))) => {
            *rest = after;
            false
        }
        (None, _) => true,
    }
}
