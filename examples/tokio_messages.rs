//! A client and a server that exchange typed messages, on a loopback port that the system picks.
//!
//! `cargo run --example tokio_messages --features tokio`

use futures_util::{SinkExt, StreamExt};
use serde::{Deserialize, Serialize};
use serde_cbor_core::stream::Codec;
use serde_cbor_core::{Options, Result};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::codec::Framed;

/// A peer must not make us buffer more than a message needs.
const OPTIONS: Options = Options::CDE.max_item_size(4096);

#[derive(Serialize, Deserialize, Debug)]
enum Request {
    Divide { dividend: i64, divisor: i64 },
    Greet(String),
}

#[derive(Serialize, Deserialize, Debug)]
enum Response {
    Quotient(Option<i64>),
    Greeting(String),
}

async fn serve(listener: TcpListener) -> Result<()> {
    let mut client = Framed::new(listener.accept().await?.0, Codec::with_options(OPTIONS));
    while let Some(request) = client.next().await {
        let response = match request? {
            Request::Divide { dividend, divisor } => {
                Response::Quotient(dividend.checked_div(divisor))
            }
            Request::Greet(name) => Response::Greeting(format!("Hello, {name}")),
        };
        client.send(response).await?;
    }
    Ok(())
}

async fn ask(stream: TcpStream) -> Result<()> {
    let mut server = Framed::new(stream, Codec::<Response>::with_options(OPTIONS));
    for request in [Request::Greet("Ada".into()), Request::Divide { dividend: 84, divisor: 2 }] {
        server.send(&request).await?;
        println!("{request:?}: {:?}", server.next().await.transpose()?);
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let stream = TcpStream::connect(listener.local_addr()?).await?;
    tokio::try_join!(serve(listener), ask(stream)).map(drop)
}
