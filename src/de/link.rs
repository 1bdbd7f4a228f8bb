//! Reading a `cid::Cid`, which asks for a newtype and then for the bytes of a CID.

use super::Deserializer;
use super::found::Wanted;
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::wire::read::token::{Piece, Token};
use crate::wire::rules::dag;
use crate::wire::rules::head::{self, TAG};

impl<'a, L> Deserializer<'a, L> {
    /// Answers the newtype. Under DAG-CBOR the item must be a link, which may then be read as bytes.
    #[inline]
    pub(super) fn offer_link(&mut self) -> Result<()> {
        let is_tag = self.cursor.rest.first().is_some_and(|&initial| head::major(initial) == TAG);
        match (self.cursor.options.is_dag(), is_tag) {
            (true, true) => self.offered = self.cursor.rest.as_ptr().addr(),
            (true, false) => {
                let found = self.found()?;
                return Err(self.mismatch(&found, Wanted::by(&"a link")));
            }
            (false, true) => self.refuse_link()?,
            (false, false) => {}
        }
        Ok(())
    }

    /// Takes the link that has been offered, and gives its CID.
    #[inline]
    pub(super) fn offered_link(&mut self) -> Result<Option<Piece<'a, [u8]>>> {
        if !self.cursor.options.is_dag() || self.offered != self.cursor.rest.as_ptr().addr() {
            return Ok(None);
        }
        let cid = self.cursor.link()?;
        self.offered = if cid.is_some() { 0 } else { self.offered };
        Ok(cid)
    }

    /// Under any other preset a `Cid` is plain bytes, which those of a link are not.
    #[cold]
    fn refuse_link(&mut self) -> Result<()> {
        let start = self.cursor.rest;
        let tag = self.found()?;
        self.cursor.rest = start;
        let is_link = if self.cursor.options.coerces() {
            let content = self.untagged()?.token;
            matches!(content, Token::Bytes(bytes) if bytes.first() == Some(&0))
        } else {
            true
        };
        self.cursor.rest = start;
        if !is_link || !matches!(tag.token, Token::Tag(dag::LINK)) {
            return Ok(());
        }
        let error =
            Error::new(ErrorKind::TypeMismatch, "expected the bytes of a CID, found tag 42");
        Err(self.refuse(&tag, error).remedy(Remedy::DagCborReadsLink))
    }
}
