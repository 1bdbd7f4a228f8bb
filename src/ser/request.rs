//! Which request a newtype's name stands for.

use crate::foreign::cid;
use crate::options::Options;
use crate::requests;

#[derive(Clone, Copy)]
pub enum Request {
    Marked,
    Raw,
    #[cfg(feature = "alloc")]
    Received,
    Indefinite,
    Narrowest,
    Embedded,
    Set,
    /// An item that these options give another type, which would choose another variant.
    Misread,
    Foreign,
    Cid,
}

impl Request {
    /// Once this is inlined the name is a constant, and a program links only the answers that it uses.
    #[cfg_attr(any(for_speed, for_size), inline(always))]
    pub fn named(name: &str, options: &Options) -> Option<Self> {
        match name {
            requests::MARKED => Some(Self::Marked),
            requests::RAW => Some(Self::Raw),
            #[cfg(feature = "alloc")]
            requests::RECEIVED => Some(Self::Received),
            requests::INDEFINITE => Some(Self::Indefinite),
            requests::NARROWEST => Some(Self::Narrowest),
            requests::EMBEDDED => Some(Self::Embedded),
            requests::SET => Some(Self::Set),
            requests::UNLESS_DCBOR if options.is_dcbor() => Some(Self::Misread),
            requests::UNLESS_DAG if options.is_dag() => Some(Self::Misread),
            requests::LINK => Some(if options.is_dag() { Self::Cid } else { Self::Misread }),
            requests::FOREIGN => Some(Self::Foreign),
            cid::NEWTYPE if options.is_dag() => Some(Self::Cid),
            _ => None,
        }
    }
}
