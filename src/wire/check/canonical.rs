//! Rewrites any valid item in a preset's form, from bytes to bytes.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::wire::read::cursor::Cursor;
use crate::wire::read::token::Token;
use crate::wire::rules::head::{ARRAY, TEXT, UNSIGNED, has_more, read_shortest, read_string};
use crate::wire::rules::keyed::Keyed;
use crate::wire::rules::{dag, utf8};
use crate::wire::write::buffer::Buffer;
use crate::wire::write::encoder::Encoder;
use crate::wire::write::map::MapWriter;
use crate::wire::write::output::Output;
use crate::wire::write::reorder::Repeat;

pub fn rewrite(input: &[u8], encoder: Encoder<Buffer>, known: &[CanonicalKey]) -> Result<Vec<u8>> {
    let cursor = Cursor::new(input, Options::GENERAL.max_depth(encoder.options.max_depth));
    let mut rewriter = Rewriter { cursor, encoder, known };
    rewriter.item()?;
    rewriter.cursor.finish()?;
    Ok(rewriter.encoder.out.into_vec())
}

/// The form by which a key is compared: as `options` write it, with its own maps sorted. Whoever
/// read or wrote the key has already limited its depth. Keys inside it may be `known`.
pub fn key_form(key: &[u8], options: &Options, known: &[CanonicalKey]) -> Result<Vec<u8>> {
    let options = options.deterministic().max_depth(usize::MAX);
    rewrite(key, Encoder::over(Buffer::take(), options, None), known).map_err(Error::unplaced)
}

/// The form of a key of the input.
pub struct CanonicalKey {
    address: usize,
    length: usize,
    bytes: Box<[u8]>,
}

/// The forms of keys, in the order of the input. Those of inner keys go into that of an outer one,
/// so each level of keys is gone over once.
#[derive(Default)]
pub struct Forms(Vec<CanonicalKey>);

impl Forms {
    /// Works out the form of the key that has just been read.
    pub fn add(&mut self, key: &[u8], options: &Options) -> Result<&[u8]> {
        let (address, outer) = (key.as_ptr().addr(), self.before(key));
        let bytes = key_form(key, options, &self.0[outer..])?.into_boxed_slice();
        self.0.truncate(outer);
        self.0.push(CanonicalKey { address, length: key.len(), bytes });
        Ok(&self.0[outer].bytes)
    }

    /// The form that was added for `key`, or else `key` itself.
    #[inline]
    pub fn of<'k>(&'k self, key: &'k [u8]) -> &'k [u8] {
        let form = self.0.get(self.before(key)).filter(|form| form.address == key.as_ptr().addr());
        form.map_or(key, |form| &form.bytes)
    }

    /// Ends the map at `start`. Only a long form is worth keeping for a key around it.
    #[inline]
    pub fn close(&mut self, start: &[u8]) {
        let is_spent =
            |form: &mut CanonicalKey| form.address >= start.as_ptr().addr() && form.length < 64;
        while self.0.pop_if(is_spent).is_some() {}
    }

    #[inline]
    fn before(&self, key: &[u8]) -> usize {
        self.0.partition_point(|form| form.address < key.as_ptr().addr())
    }
}

/// The cursor checks all but the keys. The encoder finds repeats among those as it sorts them.
struct Rewriter<'a> {
    cursor: Cursor<'a>,
    encoder: Encoder<Buffer>,
    known: &'a [CanonicalKey],
}

impl<'a> Rewriter<'a> {
    /// Inlined, so that text and small integers are copied without a call.
    #[cfg_attr(for_speed, inline(always))]
    fn item(&mut self) -> Result<()> {
        let start = self.cursor.rest;
        if let Some((bytes, rest)) = read_string(TEXT, start)
            && let Some(text) = utf8::check(bytes)
        {
            self.cursor.rest = rest;
            self.encoder.text(text)
        } else if let Some((argument, rest)) = read_shortest(UNSIGNED, start) {
            self.cursor.rest = rest;
            self.encoder.head(UNSIGNED, argument)
        } else {
            self.other().map_err(|error| self.cursor.fail(error, start))
        }
    }

    #[inline(never)]
    fn other(&mut self) -> Result<()> {
        let start = self.cursor.rest;
        match self.cursor.token()? {
            Token::Integer { negative, argument } => self.encoder.integer(negative, argument),
            Token::Bignum { negative, digits } => self.encoder.bignum(negative, &digits),
            Token::Bytes(bytes) => self.encoder.bytes(&bytes),
            Token::Text(text) => self.encoder.text(&text),
            Token::Simple(number) => self.encoder.simple(number),
            Token::Float(bits) => self.encoder.double(bits),
            Token::Array(length) => self.array(length),
            Token::Map(length) => self.map(length),
            Token::Tag(number) if self.encoder.options.is_dag() => {
                dag::check_tag(number)?;
                match self.cursor.token()? {
                    Token::Bytes(content) => self.encoder.link(dag::cid_in(&content)?),
                    _ => Err(dag::not_bytes()),
                }
            }
            Token::Tag(number) => {
                // The cursor has checked the content of tags 0 and 1, and no preset changes it to
                // another that they may not hold.
                self.encoder.enter().map_err(|error| self.cursor.fail(error, start))?;
                self.encoder.head(crate::wire::rules::head::TAG, number)?;
                self.item()?;
                self.encoder.leave();
                Ok(())
            }
        }
    }

    fn array(&mut self, length: Option<u64>) -> Result<()> {
        let mut open = self.encoder.open(ARRAY, declared(length))?;
        while has_more(&mut self.cursor.rest, length, open.count) {
            self.item().map_err(|error| error.in_index(open.count))?;
            open.count += 1;
        }
        self.encoder.close(ARRAY, open)
    }

    fn map(&mut self, length: Option<u64>) -> Result<()> {
        let entries = self.cursor.rest;
        let mut map = MapWriter::open(&mut self.encoder, Keyed::Map, declared(length))?;
        let mut count = 0;
        while has_more(&mut self.cursor.rest, length, count) {
            let (start, position) = (self.cursor.rest, self.encoder.out.position());
            if self.known.is_empty() { self.item() } else { self.known_key() }?;
            let key = self.cursor.since(start);
            map.key(&mut self.encoder, position).map_err(|error| self.cursor.fail(error, start))?;
            self.item().map_err(|error| error.in_key(key))?;
            count += 1;
        }
        map.close(&mut self.encoder).map_err(|Repeat { error, index }| {
            self.cursor.fail(error, Keyed::Map.keys(entries).nth(index).unwrap_or(entries))
        })
    }

    #[cold]
    fn known_key(&mut self) -> Result<()> {
        let address = self.cursor.rest.as_ptr().addr();
        match self.known.binary_search_by_key(&address, |form| form.address) {
            Ok(index) => {
                self.cursor.rest = &self.cursor.rest[self.known[index].length..];
                self.encoder.out.put(&self.known[index].bytes)
            }
            Err(_) => self.item(),
        }
    }
}

/// A length that does not fit `usize` fails later, when the input ends.
fn declared(length: Option<u64>) -> Option<usize> {
    length.and_then(|length| usize::try_from(length).ok())
}
