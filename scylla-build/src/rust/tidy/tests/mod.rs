mod behaviour;
mod examples;
mod scale;
