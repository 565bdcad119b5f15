mod behaviour;
mod examples;
mod identity;
mod scale;
mod translations;
