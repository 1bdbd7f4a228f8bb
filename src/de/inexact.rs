//! The error for input that its value does not encode back to.

use crate::error::{Error, ErrorKind, Remedy};
use crate::options::Options;
use crate::wire::read::cursor::Cursor;

/// The error, at the first head or string of `input` that `written` does not have.
#[cold]
pub fn not_exact(input: &[u8], written: &[u8], options: &Options) -> Error {
    let same = input.iter().zip(written).take_while(|(a, b)| a == b).count();
    let mut cursor = Cursor::new(input, Options::GENERAL);
    let mut offset = 0;
    while cursor.token().is_ok() && cursor.offset_of(cursor.rest) <= same {
        offset = cursor.offset_of(cursor.rest);
    }
    let kind = ErrorKind::NotExact;
    // The input ends there for a reader of its first part, whose error has the path.
    let cut = options.validate(&input[..offset]).err();
    let error = Error::new(kind, kind.summary()).at(offset).on_path_of(cut);
    let counts = |bytes: &[u8]| {
        let mut counts = [0_usize; 256];
        bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        counts
    };
    // Maps have one order under such options, so it is an array's elements that have moved.
    if options.sorts && !options.unsorted_maps && counts(input) == counts(written) {
        return error.followed_by(", in another order").remedy(Remedy::SortSet);
    }
    error.remedy(Remedy::AcceptInexact)
}
