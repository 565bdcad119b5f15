fn main() {
    scylla_build::build();
}
