//! SMT-LIB 2 text: writing commands, reading replies, and a [`Backend`](crate::Backend) over any text channel.

mod atom;
mod dialogue;
mod expression;
mod reader;
mod reply;
mod script;

pub use dialogue::{Assuming, Channel, Dialect, Dialogue};
pub use reader::{Reader, ReplyError};
pub use reply::Reply;
pub use script::{Script, script};
