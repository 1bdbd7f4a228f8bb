//! Presets, switches and limits. The methods that encode and decode are beside the code they run.

/// Which floats that are not finite may be written and read. See [`Options::non_finite`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NonFinite {
    /// None of them.
    Reject,
    /// The two infinities, and the NaN that encodes as `f97e00`.
    Simple,
    /// All of them, NaNs with a sign or a payload too.
    #[default]
    Any,
}

/// How the encoded keys of a map are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyOrder {
    /// RFC 8949 4.2.1.
    Bytewise,
    /// RFC 8949 4.2.3.
    LengthFirst,
    /// Bytewise, and only text is a key.
    TextOnly,
}

/// A narrower data model than CBOR's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(dead_code, reason = "each needs its feature")]
pub enum Model {
    Any,
    Dcbor,
    DagCbor,
    Drisl,
}

/// What the encoder writes and what the decoder accepts. Start from a preset, and adjust it with
/// switches and limits.
///
/// Free functions such as [`from_slice`](crate::from_slice) use [`Options::CDE`], and are methods
/// here too. [Presets](crate::manual::presets) says which preset each protocol needs.
///
/// ```
/// use serde_cbor_core::Options;
///
/// const OLD_DATA: Options = Options::GENERAL.max_depth(32);
///
/// // 5 in two bytes, where one would do.
/// assert_eq!(OLD_DATA.from_slice::<u8>(&[0x18, 0x05])?, 5);
/// assert!(Options::CDE.from_slice::<u8>(&[0x18, 0x05]).is_err());
/// # Ok::<(), serde_cbor_core::Error>(())
/// ```
///
/// No preset accepts a malformed item, a repeated key, invalid UTF-8, or tags 0 to 3 around
/// content of the wrong type.
///
/// The three `allow_*` switches also let `Received` and [`Indefinite`](crate::Indefinite) write the
/// forms that they allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) order: KeyOrder,
    pub(crate) sorts: bool,
    pub(crate) one_nan: bool,
    pub(crate) model: Model,
    pub(crate) coerces: bool,
    pub(crate) legacy: bool,
    pub(crate) long_numbers: bool,
    pub(crate) unsorted_maps: bool,
    pub(crate) indefinite_lengths: bool,
    pub(crate) full_width_floats: bool,
    pub(crate) non_finite: NonFinite,
    pub(crate) human_readable: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_item_size: usize,
}

impl Options {
    /// Common Deterministic Encoding, which is also CBOR::Core's: shortest heads and floats,
    /// definite lengths, keys in bytewise order, the bits of a NaN kept. Reads only that.
    pub const CDE: Self = Self {
        order: KeyOrder::Bytewise,
        sorts: true,
        one_nan: false,
        model: Model::Any,
        coerces: false,
        legacy: false,
        long_numbers: false,
        unsorted_maps: false,
        indefinite_lengths: false,
        full_width_floats: false,
        non_finite: NonFinite::Any,
        human_readable: false,
        max_depth: 256,
        max_item_size: 256 << 20,
    };

    /// As [`CDE`](Self::CDE), but every NaN is written as `f97e00`, and no other NaN is read.
    pub const DETERMINISTIC: Self = Self { one_nan: true, ..Self::CDE };

    /// As [`DETERMINISTIC`](Self::DETERMINISTIC), with map entries in the order given. Reads that,
    /// in any key order.
    ///
    /// This is the CBOR working group's preferred-plus serialization, with its checking decoder. Add
    /// [`allow_long_numbers`](Self::allow_long_numbers) for the decoder that does not check.
    ///
    /// With this preset, `to_slice` finds a repeated key by comparing each key of an unsorted map
    /// with all the keys before it. It needs a heap if a key itself holds an unsorted map.
    pub const PREFERRED_PLUS: Self =
        Self { sorts: false, unsorted_maps: true, ..Self::DETERMINISTIC };

    /// [`PREFERRED_PLUS`](Self::PREFERRED_PLUS), under the name that an earlier draft gave it.
    pub const ORDINARY: Self = Self::PREFERRED_PLUS;

    /// Writes [`CDE`](Self::CDE), and reads every valid item. It writes another form only for a
    /// type that asks for one: `Received` or [`Indefinite`](crate::Indefinite).
    pub const GENERAL: Self = Self::CDE.allow_all(true);

    /// As [`GENERAL`](Self::GENERAL), and also converts an item that does not quite match your
    /// type, such as an integer for a float. It skips tags that the type does not ask for.
    /// [Presets](crate::manual::presets#lenient) lists the conversions. These are the rare cases:
    ///
    /// - An `Option` is `None` for a null inside tags that its type does not ask for.
    /// - Tags 25 and 29 refer to another item, so they are never skipped. Outside a `Value` or a
    ///   [`Tag`](crate::Tag) they are [`Disallowed`](crate::ErrorKind::Disallowed). As a struct's
    ///   key they are `Disallowed` under every preset.
    /// - Tag 42 is skipped like any other, so an `Ipld` gets a link as bytes.
    /// - Inside [serde's buffer](crate::manual::pitfalls#serdes-buffer) nothing is converted, and
    ///   the only tag that is skipped is 55799 at the very start of the input.
    pub const LENIENT: Self = Self { coerces: true, ..Self::GENERAL };

    /// As [`LENIENT`](Self::LENIENT), and also reads the other shapes that ciborium or serde_cbor
    /// reads. Use it for your own old files, and not for a peer's input. It accepts:
    ///
    /// - a struct from an array, and fields and variants by their position;
    /// - serde_cbor's packed format and its legacy enums, and a unit variant in a map;
    /// - a byte string as text;
    /// - an item without its tags, and `undefined` as a unit, inside serde's buffer, which
    ///   serde_with's fallbacks also use.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Point { x: u8, y: u8 }
    ///
    /// let point: Point = serde_cbor_core::Options::LEGACY.from_slice(&[0x82, 1, 2])?;
    /// assert_eq!((point.x, point.y), (1, 2));
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// [Moving from another crate](crate::manual::migrating#where-legacy-differs) lists where the
    /// result differs from the old crate's. These are the rarer cases:
    ///
    /// - A repeated key is an error, but keys are compared as items. So `"a"` and `h'61'` are two
    ///   keys, even if both become the same `String`. A struct refuses such a pair, a `BTreeMap`
    ///   keeps the later entry as it does in serde_cbor, and a `Map` keeps both.
    /// - In a protocol struct, an integer key is never a position.
    /// - Inside serde's buffer, a type that needs its tag fails, a `Value` or a `MaybeTag` has no
    ///   tag, and tags 25 and 29 are always `Disallowed`. An integer beyond `i64` and `u64`, and an
    ///   unusual simple value, are still stored in a form that only this crate's types understand.
    /// - What serde_cbor cannot read back itself fails or is misread here too. That affects packed
    ///   or legacy enums inside serde's buffer, and packed variants that follow one with
    ///   `#[serde(skip)]`.
    /// - The extra shapes are read for derived types and for the standard library's. A hand-written
    ///   visitor of a sequence or a map gets only the shape that it asks for.
    pub const LEGACY: Self = Self { legacy: true, ..Self::LENIENT };

    /// As [`CDE`](Self::CDE), with shorter keys first (RFC 8949 4.2.3). Reads only that.
    ///
    /// This is not CTAP2's order, which goes by major type, then by length, and then bytewise. For
    /// integer and string keys, `CDE` has CTAP2's order.
    pub const LENGTH_FIRST: Self = Self { order: KeyOrder::LengthFirst, ..Self::CDE };

    /// dCBOR: whole floats as integers, one NaN, text in NFC, no simple values but `false`, `true`
    /// and `null`, and no integers from -2^64 to -2^63-1. Reads only that; an integer feeds a float
    /// field when it is exact.
    ///
    /// Needs the feature `dcbor`.
    ///
    /// Unicode keeps normalization stable only for assigned code points, so the promise of stable
    /// bytes covers only text without unassigned ones.
    ///
    /// A `char`, a field's name or a variant's name that is not in NFC could not be read back, so
    /// writing it is [`Disallowed`](crate::ErrorKind::Disallowed). With `flatten`, serde passes
    /// names as ordinary text. They are then normalized without an error, and no longer match their
    /// fields.
    #[cfg(feature = "dcbor")]
    pub const DCBOR: Self = Self { model: Model::Dcbor, ..Self::DETERMINISTIC };

    /// IPLD's DAG-CBOR: text keys, integers without a tag, floats of eight bytes that are finite,
    /// `-0.0` as `0.0`, no simple values but `false`, `true` and `null`, and no tag but 42 around a
    /// CID. Reads only that. A `cid::Cid` is a link.
    ///
    /// Needs the feature `dag-cbor`.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// assert_eq!(Options::DAG_CBOR.to_vec(&1.5)?, [0xfb, 0x3f, 0xf8, 0, 0, 0, 0, 0, 0]);
    /// assert!(Options::DAG_CBOR.validate(&[0xa1, 0, 0]).is_err());
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// [DAG-CBOR and DRISL](crate::manual::dag_cbor) covers the common cases. These are the rare
    /// ones:
    ///
    /// - `Cid` and `Ipld` hold a digest of at most 64 bytes. `CidGeneric` can have more room.
    /// - A `Value` or a `Tag<42, ByteBuf>` holds a link's bytes with their leading zero. A bare
    ///   `ByteBuf` does not read a link, and a `Cid` does not read a plain byte string.
    /// - Through `to_ipld` and serde_ipld_dagcbor, this crate's tag 42 is a link, and any other tag
    ///   is an error.
    /// - A visitor that calls `deserialize_any` gets a link as a newtype around the CID's bytes,
    ///   which is how `Ipld` takes one. It gets an integer below -2^63 as an `i128`.
    /// - Inside serde's buffer, an `Ipld` fails on an integer below -2^63, so use a `Value`. An
    ///   `Embedded` in the buffer is read as CDE, so it cannot hold a `Cid`, or a float that CDE
    ///   would shorten.
    #[cfg(feature = "dag-cbor")]
    pub const DAG_CBOR: Self =
        Self { model: Model::DagCbor, order: KeyOrder::TextOnly, ..Self::CDE };

    /// DRISL, the AT Protocol's subset of [`DAG_CBOR`](Self::DAG_CBOR): a link is a DASL CID, and
    /// writing `-0.0` is an error.
    ///
    /// Needs the feature `dag-cbor`.
    #[cfg(feature = "dag-cbor")]
    pub const DRISL: Self = Self { model: Model::Drisl, ..Self::DAG_CBOR };

    /// Reads heads, floats and bignums that are longer than needed, and DAG-CBOR's floats that are
    /// shorter. Key order is then judged on the shortest forms. On in `GENERAL`, `LENIENT` and
    /// `LEGACY`.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// assert!(Options::CDE.allow_long_numbers(true).validate(&[0x18, 0x05]).is_ok());
    /// ```
    #[must_use]
    pub const fn allow_long_numbers(self, allow: bool) -> Self {
        Self { long_numbers: allow, ..self }
    }

    /// Reads map keys, and the members of a sorted set, in any order. On in `PREFERRED_PLUS`,
    /// `GENERAL`, `LENIENT` and `LEGACY`.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// assert!(Options::CDE.allow_unsorted_maps(true).validate(&[0xa2, 2, 0, 1, 0]).is_ok());
    /// ```
    ///
    /// Without `alloc`, an unsorted map of up to 64 entries is searched for repeated keys on the
    /// stack, in one more pass. A longer one is [`UnsortedKeys`](crate::ErrorKind::UnsortedKeys).
    #[must_use]
    pub const fn allow_unsorted_maps(self, allow: bool) -> Self {
        Self { unsorted_maps: allow, ..self }
    }

    /// Reads strings, arrays and maps of indefinite length. On in `GENERAL`, `LENIENT` and `LEGACY`.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// assert!(Options::CDE.allow_indefinite_lengths(true).validate(&[0x9f, 1, 0xff]).is_ok());
    /// ```
    #[must_use]
    pub const fn allow_indefinite_lengths(self, allow: bool) -> Self {
        Self { indefinite_lengths: allow, ..self }
    }

    /// Writes an `f32` in four bytes and an `f64` in eight, and reads floats of every width. It is
    /// for CTAP2, which keeps a float's width, and for devices that have no half floats. The
    /// default is `false`.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// const WIDE: Options = Options::CDE.full_width_floats(true);
    ///
    /// assert_eq!(WIDE.to_vec(&1.5f32)?, [0xfa, 0x3f, 0xc0, 0, 0]);
    /// assert_eq!(WIDE.from_slice::<f32>(&[0xf9, 0x3e, 0])?, 1.5);
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    ///
    /// - A float in a `Value` or in a time, or one that passes through `canonicalize`, takes eight
    ///   bytes. A field with [`with::float16`](crate::with::float16) takes two.
    /// - A preset's own rule for floats wins. dCBOR and DAG-CBOR ignore this switch, and
    ///   `DETERMINISTIC` and `PREFERRED_PLUS` still write a NaN as `f97e00`.
    /// - A float in a map's key or a set's member is [`Disallowed`](crate::ErrorKind::Disallowed)
    ///   if it would be wider than it needs to be. Without `alloc`, reading such a key is an error
    ///   too.
    #[must_use]
    pub const fn full_width_floats(self, full_width: bool) -> Self {
        Self { full_width_floats: full_width && self.narrows_floats(), ..self }
    }

    /// Refuses infinities and NaNs in both directions, after the preset's own rule for NaN.
    /// The default is [`NonFinite::Any`].
    ///
    /// ```
    /// # use serde_cbor_core::{NonFinite, Options};
    /// assert!(Options::CDE.non_finite(NonFinite::Reject).to_vec(&f64::INFINITY).is_err());
    /// ```
    ///
    /// The elements of a typed array are only bytes to CBOR, so they are not checked. Inside
    /// serde's buffer, an `f32` is cast from an `f64`, which may change a NaN's payload.
    #[must_use]
    pub const fn non_finite(self, non_finite: NonFinite) -> Self {
        Self { non_finite, ..self }
    }

    /// Limits how deep arrays, maps, tags and embedded items nest, counted together, in both
    /// directions. The default is 256. Each level takes stack, so a much larger limit needs a
    /// larger stack too.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// assert!(Options::CDE.max_depth(1).to_vec(&[[0]]).is_err());
    /// ```
    #[must_use]
    pub const fn max_depth(self, max_depth: usize) -> Self {
        Self { max_depth, ..self }
    }

    /// Limits the bytes buffered for one item from a reader or a stream. The default is 256 MiB.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// assert!(Options::CDE.max_item_size(3).from_reader::<_, String>(&b"\x63abc"[..]).is_err());
    /// ```
    #[must_use]
    pub const fn max_item_size(self, max_item_size: usize) -> Self {
        Self { max_item_size, ..self }
    }

    /// Sets what serde's `is_human_readable` answers. The default is `false`. It changes the bytes
    /// of the types that ask.
    ///
    /// ```
    /// # use serde_cbor_core::Options;
    /// let address = std::net::Ipv4Addr::new(1, 2, 3, 4);
    /// assert_eq!(Options::CDE.to_vec(&address)?, [0x84, 1, 2, 3, 4]);
    /// assert_eq!(Options::CDE.human_readable(true).to_vec(&address)?, b"\x671.2.3.4");
    /// # Ok::<(), serde_cbor_core::Error>(())
    /// ```
    #[must_use]
    pub const fn human_readable(self, human_readable: bool) -> Self {
        Self { human_readable, ..self }
    }

    const fn allow_all(self, allow: bool) -> Self {
        self.allow_long_numbers(allow).allow_unsorted_maps(allow).allow_indefinite_lengths(allow)
    }

    /// Options that read only what `self` writes.
    pub(crate) const fn as_written(self) -> Self {
        self.allow_all(false).allow_unsorted_maps(!self.sorts)
    }

    /// Options that read only the one form by which a key is compared.
    #[cfg(feature = "alloc")]
    pub(crate) const fn deterministic(self) -> Self {
        Self { sorts: true, ..self.allow_all(false).full_width_floats(false) }
    }

    /// Constant without the feature, which takes its checks off the hot paths.
    #[inline]
    pub(crate) const fn is_dcbor(&self) -> bool {
        cfg!(feature = "dcbor") && matches!(self.model, Model::Dcbor)
    }

    /// The same for DAG-CBOR, of which DRISL is a part.
    #[inline]
    pub(crate) const fn is_dag(&self) -> bool {
        cfg!(feature = "dag-cbor") && matches!(self.model, Model::DagCbor | Model::Drisl)
    }

    /// Whether the preset leaves floats to CDE's rule: each in its narrowest width.
    #[inline]
    pub(crate) const fn narrows_floats(&self) -> bool {
        !cfg!(any(feature = "dcbor", feature = "dag-cbor")) || matches!(self.model, Model::Any)
    }

    /// Whether `LENIENT` is a remedy. For DAG-CBOR it is not, since it reads no link.
    #[inline]
    pub(crate) const fn has_lenient_form(&self) -> bool {
        !self.is_dag()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::CDE
    }
}
