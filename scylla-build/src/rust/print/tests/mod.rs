//! The real tools judge what the printer writes.

mod layout;
mod text;
