mod layout;
mod text;
