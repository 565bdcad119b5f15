mod behaviour;
mod examples;
mod scale;
mod translations;
