//! Writes a struct's map, whose keys are names.
//!
//! These methods are inlined into a derived `Serialize` impl, and never pass `self` to a call that is
//! not. The names are then constants, and the compiler works out their ranks and their order. So a
//! struct of few fields notes nothing with the output, and is not sorted when the program runs: its
//! entries are only copied to their places. Without that, such structs take 15 to 50% longer.

use core::ops::Range;

use super::encoder::Encoder;
use super::map::MapWriter;
use super::output::Output;
use super::reorder::{Entry, Repeat, Settled};
use crate::error::Result;
use crate::options::KeyOrder;
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::order;

const FEW: usize = 10;

/// The fields so far, the latest first. One that was skipped is empty. No index is a variable, which
/// lets all of this live in registers, or nowhere.
#[derive(Clone, Copy)]
struct Few {
    starts: [usize; FEW],
    ranks: [u64; FEW],
    count: usize,
}

/// The rank of a slot with no field. No text has it.
const UNUSED: u64 = u64::MAX;

macro_rules! for_each_slot {
    ($slot:ident $body:block) => {
        for_each_slot!($slot $body 0 1 2 3 4 5 6 7 8 9)
    };
    ($slot:ident $body:block $($index:literal)+) => {$({
        let $slot: usize = $index;
        $body
    })+};
}

impl Few {
    const NONE: Self = Self { starts: [0; FEW], ranks: [UNUSED; FEW], count: 0 };

    #[cfg_attr(for_speed, inline(always))]
    fn add(&mut self, start: usize, rank: u64) {
        #[cfg_attr(for_speed, inline(always))]
        fn shifted<T>(new: T, [a, b, c, d, e, f, g, h, i, _]: [T; FEW]) -> [T; FEW] {
            [new, a, b, c, d, e, f, g, h, i]
        }
        self.starts = shifted(start, self.starts);
        self.ranks = shifted(rank, self.ranks);
        self.count += 1;
    }

    #[cfg_attr(for_speed, inline(always))]
    fn piece(&self, slot: usize, end: usize) -> Range<usize> {
        self.starts[slot]..if slot == 0 { end } else { self.starts[slot.saturating_sub(1)] }
    }

    /// The entries in the order of their keys, with the last ending at `end`. None if ranks tie.
    #[cfg_attr(for_speed, inline(always))]
    fn sorted(self, end: usize) -> Option<[Range<usize>; FEW]> {
        let (mut pieces, mut places) = ([const { 0..0 }; FEW], 0);
        for_each_slot!(slot {
            if slot < self.count {
                let mut place = 0;
                for_each_slot!(other {
                    place += usize::from(self.ranks[other] < self.ranks[slot]);
                });
                *pieces.get_mut(place)? = self.piece(slot, end);
                places |= 1 << place;
            }
        });
        (places + 1 == 1usize << self.count).then_some(pieces)
    }

    /// Notes the entries with the output after all.
    #[inline(never)]
    fn note(self, out: &mut impl Output) {
        let end = out.position();
        let written = (0..self.count).rev().filter(|&slot| !self.piece(slot, end).is_empty());
        for (index, slot) in written.enumerate() {
            out.push_entry(Entry::of_name(self.starts[slot], self.ranks[slot]), index);
        }
    }
}

/// One open struct.
pub struct FieldWriter {
    map: MapWriter,
    /// The latest name, and the greatest rank.
    name: &'static str,
    greatest: u64,
    /// Whether the fields are in `few`, and not with the output.
    is_few: bool,
    few: Few,
}

impl FieldWriter {
    #[cfg_attr(for_speed, inline(always))]
    pub fn open<O: Output>(encoder: &mut Encoder<O>, length: usize) -> Result<Self> {
        let map = MapWriter::open(encoder, Keyed::Map, Some(length))?;
        Ok(Self { map, name: "", greatest: 0, is_few: length <= FEW, few: Few::NONE })
    }

    #[cfg_attr(for_speed, inline(always))]
    fn is_few<O: Output>(&self) -> bool {
        !cfg!(for_size) && O::KEEPS_BYTES && self.is_few
    }

    #[cfg_attr(for_speed, inline(always))]
    fn note_if<O: Output>(&mut self, out: &mut O, is_needed: bool) {
        if self.is_few::<O>() && is_needed {
            self.few.note(out);
            self.is_few = false;
        }
    }

    /// Writes a field's key. Names sort alike in both key orders.
    #[cfg_attr(for_speed, inline(always))]
    pub fn name<O: Output>(&mut self, encoder: &mut Encoder<O>, name: &'static str) -> Result<()> {
        encoder.check_name(name)?;
        self.map.check_unreleased::<O>()?;
        self.note_if(&mut encoder.out, self.few.count == FEW);
        let (key, rank) = (Settled::text(&mut encoder.out, name)?, order::name_rank(name));
        let previous = core::mem::replace(&mut self.name, name).as_bytes();
        let follows = |its_rank: u64| {
            rank > its_rank || KeyOrder::LengthFirst.compare(previous, name.as_bytes()).is_lt()
        };
        self.map.ascending = self.map.ascending && follows(self.map.rank);
        if self.is_few::<O>() {
            self.few.add(key.range().start, rank);
        } else {
            encoder.out.push_entry(Entry { key, rank }, self.map.count());
        }
        self.map.count_one(rank);
        if O::STREAMS {
            self.greatest = self.greatest.max(rank);
            if self.map.is_full() && (rank == self.greatest || !encoder.options.sorts) {
                self.note_if(&mut encoder.out, !self.map.ascending);
                self.map.release_early(encoder, !self.is_few::<O>())?;
            }
        }
        Ok(())
    }

    /// Keeps the slot of a field that is left out, so that those of the others stay constants.
    #[cfg_attr(for_speed, inline(always))]
    pub fn skip<O: Output>(&mut self, encoder: &mut Encoder<O>, name: &'static str) {
        let is_open = !self.map.is_released::<O>();
        self.note_if(&mut encoder.out, is_open && self.few.count == FEW);
        if self.is_few::<O>() && is_open {
            self.few.add(encoder.out.position(), order::name_rank(name));
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn close<O: Output>(mut self, encoder: &mut Encoder<O>) -> Result<(), Repeat> {
        if self.is_few::<O>() && !self.map.ascending {
            let region = self.map.start..encoder.out.position();
            match self.few.sorted(region.end) {
                Some(pieces) => {
                    if encoder.options.sorts {
                        encoder.out.arrange(region.start, &pieces[..self.few.count.min(FEW)]);
                    }
                    self.map.ascending = true;
                }
                None => self.note_if(&mut encoder.out, true),
            }
        }
        let is_noted = !self.is_few::<O>();
        self.map.close_with(encoder, is_noted)
    }
}
