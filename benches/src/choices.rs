//! Workloads for `cbor_enum`, each beside the form of serde's that it replaces.

use serde::{Deserialize, Serialize};
use serde_cbor_core_derive::cbor_enum;

use crate::mechanisms::{Command, commands};
use crate::workloads::Random;

/// [`Command`], with integer keys.
#[cbor_enum]
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub enum KeyedCommand {
    #[cbor(key = 0)]
    Stop,
    #[cbor(key = 1)]
    Wait(u32),
    #[cbor(key = 2)]
    Move(i32, i32),
    #[cbor(key = 3)]
    Say {
        #[cbor(key = 0)]
        text: String,
        #[cbor(key = 1)]
        to: u16,
        #[cbor(key = 2)]
        urgent: bool,
    },
}

/// [`Command`], as an array that starts with an integer.
#[cbor_enum(array)]
#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
pub enum ArrayCommand {
    #[cbor(key = 0)]
    Stop,
    #[cbor(key = 1)]
    Wait(u32),
    #[cbor(key = 2)]
    Move(i32, i32),
    #[cbor(key = 3)]
    Say { text: String, to: u16, urgent: bool },
}

macro_rules! converted_commands {
    ($($generator:ident: $name:ident)*) => {$(
        /// What [`commands`] gives from the same state.
        pub fn $generator(r: &mut Random, count: usize) -> Vec<$name> {
            let convert = |command| match command {
                Command::Stop => $name::Stop,
                Command::Wait(time) => $name::Wait(time),
                Command::Move(x, y) => $name::Move(x, y),
                Command::Say { text, to, urgent } => $name::Say { text, to, urgent },
            };
            commands(r, count).into_iter().map(convert).collect()
        }
    )*};
}

converted_commands!(keyed_commands: KeyedCommand array_commands: ArrayCommand);

macro_rules! events {
    ($(#[$above:meta])* $name:ident $(#[$below:meta])*, $generator:ident) => {
        /// In key order, `"type"` has entries before it in every variant, and after it in two.
        $(#[$above])*
        #[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
        $(#[$below])*
        pub enum $name {
            Click { x: i32, y: i32, button: u8 },
            Login { user: String, id: u64, remember: bool },
            Scroll { by: i32 },
        }

        /// Both enums have the same bytes from the same state.
        pub fn $generator(r: &mut Random, count: usize) -> Vec<$name> {
            let event = |_| match r.bits() % 3 {
                0 => $name::Click {
                    x: r.bits() as i16 as i32,
                    y: r.bits() as i16 as i32,
                    button: r.bits() as u8 % 3,
                },
                1 => $name::Login {
                    user: r.word(4, 16),
                    id: r.bits() >> 24,
                    remember: r.bits().is_multiple_of(2),
                },
                _ => $name::Scroll { by: r.bits() as i8 as i32 },
            };
            (0..count).map(event).collect()
        }
    };
}

events!(
    #[cbor_enum(field = "type")]
    FieldEvent,
    field_events
);
events!(TaggedEvent #[serde(tag = "type")], tagged_events);
