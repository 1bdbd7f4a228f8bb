//! Numbers of any size and precision, each with one encoding.

mod big_float;
mod decimal;
pub(crate) mod integer;
mod integer_serde;
mod integer_text;
pub(crate) mod natural;
mod rational;
pub(crate) mod scaled;

pub(crate) use self::integer_text::MOST_DECIMAL_BYTES;
pub use self::{big_float::BigFloat, decimal::Decimal, integer::Integer, rational::Rational};
