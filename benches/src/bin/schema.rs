//! A schema of 36 nested types, after Cardano's blocks and ISO mdoc. With `--cfg protocol` they are protocol
//! types of every form, and without it plain ones. `compile-time` compares the two builds.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Block {
    header: Header,
    bodies: Vec<Body>,
    witnesses: Vec<Witnesses>,
    auxiliary: BTreeMap<u16, Auxiliary>,
    invalid: Vec<u16>,
    document: Option<Document>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Header {
    body: HeaderBody,
    signature: ByteBuf,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct HeaderBody {
    number: u64,
    slot: u64,
    previous: Option<ByteBuf>,
    issuer: ByteBuf,
    size: u32,
    certificate: Operational,
    version: Version,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Operational {
    key: ByteBuf,
    sequence: u64,
    period: u64,
    signature: ByteBuf,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Version {
    major: u8,
    minor: u8,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Body {
    #[cfg_attr(protocol, cbor(key = 0))]
    inputs: Inputs,
    #[cfg_attr(protocol, cbor(key = 1))]
    outputs: Vec<Output>,
    #[cfg_attr(protocol, cbor(key = 2))]
    fee: u64,
    #[cfg_attr(protocol, cbor(key = 3))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    deadline: Option<u64>,
    #[cfg_attr(protocol, cbor(key = 4))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    certificates: Option<Vec<Certificate>>,
    #[cfg_attr(protocol, cbor(key = 9))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mint: Option<BTreeMap<ByteBuf, i64>>,
    #[cfg_attr(protocol, cbor(key = 20))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    proposals: Option<Vec<Proposal>>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array, optional_tag = 258))]
#[derive(Serialize, Deserialize)]
struct Inputs {
    first: Input,
    others: Vec<Input>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Input {
    transaction: ByteBuf,
    index: u16,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Output {
    #[cfg_attr(protocol, cbor(key = 0))]
    address: ByteBuf,
    #[cfg_attr(protocol, cbor(key = 1))]
    amount: Amount,
    #[cfg_attr(protocol, cbor(key = 2))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    datum: Option<Datum>,
    #[cfg_attr(protocol, cbor(key = 3))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    script: Option<Script>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(types))]
#[derive(Serialize, Deserialize)]
enum Amount {
    #[cfg_attr(protocol, cbor(type = "integer"))]
    Coin(u64),
    #[cfg_attr(protocol, cbor(type = "array"))]
    Assets(u64, BTreeMap<ByteBuf, u64>),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(array))]
#[derive(Serialize, Deserialize)]
enum Datum {
    #[cfg_attr(protocol, cbor(key = 0))]
    Hash(ByteBuf),
    #[cfg_attr(protocol, cbor(key = 1))]
    Inline(Data),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(tags))]
#[derive(Serialize, Deserialize)]
enum Data {
    #[cfg_attr(protocol, cbor(tag = 121))]
    First(Vec<Data>),
    #[cfg_attr(protocol, cbor(tag = 122))]
    Second(Vec<Data>),
    #[cfg_attr(protocol, cbor(tag = 102))]
    Nth(u64, Vec<Data>),
    Number(i64),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(array))]
#[derive(Serialize, Deserialize)]
enum Script {
    #[cfg_attr(protocol, cbor(key = 0))]
    Signer(ByteBuf),
    #[cfg_attr(protocol, cbor(key = 1))]
    All(Vec<Script>),
    #[cfg_attr(protocol, cbor(key = 3))]
    AtLeast { needed: u32, of: Vec<Script> },
    #[cfg_attr(protocol, cbor(key = 4))]
    After(u64),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(array))]
#[derive(Serialize, Deserialize)]
enum Certificate {
    #[cfg_attr(protocol, cbor(key = 0))]
    Register(Credential),
    #[cfg_attr(protocol, cbor(key = 2))]
    Delegate { credential: Credential, pool: ByteBuf },
    #[cfg_attr(protocol, cbor(key = 3))]
    Pool(Pool),
    #[cfg_attr(protocol, cbor(key = 4))]
    Retire { pool: ByteBuf, epoch: u64 },
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(array))]
#[derive(Serialize, Deserialize)]
enum Credential {
    #[cfg_attr(protocol, cbor(key = 0))]
    Key(ByteBuf),
    #[cfg_attr(protocol, cbor(key = 1))]
    Script(ByteBuf),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Pool {
    operator: ByteBuf,
    pledge: u64,
    margin: Fraction,
    relays: Vec<Relay>,
    anchor: Option<Anchor>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array, tag = 30))]
#[derive(Serialize, Deserialize)]
struct Fraction {
    numerator: u64,
    denominator: u64,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(array))]
#[derive(Serialize, Deserialize)]
enum Relay {
    #[cfg_attr(protocol, cbor(key = 0))]
    Address { port: Option<u16>, address: Option<ByteBuf> },
    #[cfg_attr(protocol, cbor(key = 1))]
    Name { port: Option<u16>, name: String },
    #[cfg_attr(protocol, cbor(key = 2))]
    Service(String),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Anchor {
    url: String,
    hash: ByteBuf,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Proposal {
    deposit: u64,
    action: Action,
    anchor: Anchor,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum)]
#[derive(Serialize, Deserialize)]
enum Action {
    #[cfg_attr(protocol, cbor(key = 0))]
    Change(Parameters),
    #[cfg_attr(protocol, cbor(key = 1))]
    Fork(Version),
    #[cfg_attr(protocol, cbor(key = 2))]
    Withdraw {
        #[cfg_attr(protocol, cbor(key = 0))]
        account: ByteBuf,
        #[cfg_attr(protocol, cbor(key = 1))]
        amount: u64,
    },
    #[cfg_attr(protocol, cbor(key = 6))]
    Inform,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Parameters {
    #[cfg_attr(protocol, cbor(key = 0))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fee: Option<u64>,
    #[cfg_attr(protocol, cbor(key = 2))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    size: Option<u32>,
    #[cfg_attr(protocol, cbor(key = 9))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    influence: Option<Fraction>,
    #[cfg_attr(protocol, cbor(key = 20))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    units: Option<Units>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Units {
    memory: u64,
    steps: u64,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Witnesses {
    #[cfg_attr(protocol, cbor(key = 0))]
    keys: Vec<Witness>,
    #[cfg_attr(protocol, cbor(key = 1))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scripts: Option<Vec<Script>>,
    #[cfg_attr(protocol, cbor(key = 5))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    redeemers: Option<Vec<Redeemer>>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Witness {
    key: ByteBuf,
    signature: ByteBuf,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array))]
#[derive(Serialize, Deserialize)]
struct Redeemer {
    purpose: Purpose,
    index: u32,
    data: Data,
    units: Units,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum)]
#[derive(Serialize, Deserialize)]
enum Purpose {
    #[cfg_attr(protocol, cbor(key = 0))]
    Spend,
    #[cfg_attr(protocol, cbor(key = 1))]
    Mint,
    #[cfg_attr(protocol, cbor(key = 2))]
    Certify,
    #[cfg_attr(protocol, cbor(key = 3))]
    Reward,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(tag = 259))]
#[derive(Serialize, Deserialize)]
struct Auxiliary {
    #[cfg_attr(protocol, cbor(key = 0))]
    metadata: BTreeMap<u64, Metadatum>,
    #[cfg_attr(protocol, cbor(key = 1))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scripts: Option<Vec<Script>>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(types))]
#[derive(Serialize, Deserialize)]
enum Metadatum {
    #[cfg_attr(protocol, cbor(type = "integer"))]
    Number(i64),
    #[cfg_attr(protocol, cbor(type = "bytes"))]
    Bytes(ByteBuf),
    #[cfg_attr(protocol, cbor(type = "text"))]
    Text(String),
    #[cfg_attr(protocol, cbor(type = "array"))]
    List(Vec<Metadatum>),
    #[cfg_attr(protocol, cbor(type = "map"))]
    Map(BTreeMap<String, Metadatum>),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Document {
    kind: String,
    signed: Signed,
    security: Security,
    errors: Option<BTreeMap<String, i32>>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct(array, optional_tag = 18))]
#[derive(Serialize, Deserialize)]
struct Signed {
    protected: ByteBuf,
    unprotected: Headers,
    payload: Option<ByteBuf>,
    signature: ByteBuf,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Headers {
    #[cfg_attr(protocol, cbor(key = 1))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    algorithm: Option<Algorithm>,
    #[cfg_attr(protocol, cbor(key = 4))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    key: Option<ByteBuf>,
    #[serde(flatten)]
    others: BTreeMap<i64, ByteBuf>,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum)]
#[derive(Serialize, Deserialize)]
enum Algorithm {
    #[cfg_attr(protocol, cbor(key = -7))]
    Es256,
    #[cfg_attr(protocol, cbor(key = -8))]
    EdDsa,
    #[cfg_attr(protocol, cbor(other))]
    Unknown(i64),
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Security {
    version: String,
    digests: BTreeMap<String, BTreeMap<u32, ByteBuf>>,
    key: Key,
    validity: Validity,
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_enum(field = 1))]
#[derive(Serialize, Deserialize)]
enum Key {
    #[cfg_attr(protocol, cbor(key = 1))]
    Okp {
        #[cfg_attr(protocol, cbor(key = -1))]
        curve: u8,
        #[cfg_attr(protocol, cbor(key = -2))]
        x: ByteBuf,
    },
    #[cfg_attr(protocol, cbor(key = 2))]
    Ec2 {
        #[cfg_attr(protocol, cbor(key = -1))]
        curve: u8,
        #[cfg_attr(protocol, cbor(key = -2))]
        x: ByteBuf,
        #[cfg_attr(protocol, cbor(key = -3))]
        y: ByteBuf,
    },
}

#[cfg_attr(protocol, serde_cbor_core_derive::cbor_struct)]
#[derive(Serialize, Deserialize)]
struct Validity {
    signed: String,
    from: String,
    until: String,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input)?;
    let block: Block = serde_cbor_core::from_slice(&input)?;
    Ok(std::io::stdout().write_all(&serde_cbor_core::to_vec(&block)?)?)
}
