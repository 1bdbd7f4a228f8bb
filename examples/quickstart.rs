//! A struct to bytes and back, and an input that is refused for not being deterministic.

use serde::{Deserialize, Serialize};
use serde_cbor_core::{Error, from_slice, to_vec_cde};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Payment {
    amount: u64,
    to: String,
}

fn main() -> Result<(), Error> {
    let payment = Payment { amount: 500, to: "Ada".into() };
    let bytes = to_vec_cde(&payment)?;
    println!("encoded: {bytes:02x?}");
    println!("decoded: {:?}", from_slice::<Payment>(&bytes)?);

    // The same payment, with its keys in the order of the fields.
    let unsorted = b"\xa2\x66amount\x19\x01\xf4\x62to\x63Ada";
    println!("refused: {}", from_slice::<Payment>(unsorted).unwrap_err());
    Ok(())
}
