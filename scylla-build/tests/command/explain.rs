//! `explain`: the form of each pointer, and the line that forced it.

use crate::sandbox::{ANSWER, Sandbox};

const C: &str = r#"#include <stdlib.h>
struct node { struct node *next; int value; };
static void add(int *out, const int *in, int n) {
  for (int i = 0; i < n; i++) out[i] += in[i];
}
int chunks(int shift) {
  int data[8] = {1};
  add(data, data + 4, 4);
  add(data + shift, data, 4);
  return data[3];
}
int pick(int flag) {
  int left[2] = {1, 2}, right[2] = {3, 4};
  int *chosen = flag ? left : right;
  int *fresh = calloc(2, sizeof *fresh);
  int total = chosen[flag] + fresh[1];
  free(fresh);
  return total;
}
int list(int n) {
  struct node *head = 0;
  while (n--) {
    struct node *cell = malloc(sizeof *cell);
    cell->next = head;
    head = cell;
  }
  return head && head->next && head->next->next;
}
int port(long address) { return *(int *)address; }
"#;

/// The name, the form and the line that forced it, of each pointer in each variant.
fn forms(function: &str) -> Vec<String> {
    let words = format!("explain {function} --message-format json");
    let run = Sandbox::with_c(C, "api = [\"chunks\", \"pick\", \"list\"]").scylla(&words);
    let explanation = &run.exits(0).json("explain")[0];
    let variants = explanation["variants"].as_array().unwrap().iter();
    let pointers = variants.flat_map(|it| it["pointers"].as_array().unwrap());
    let described = pointers.map(|it| {
        format!(
            "{} {} {}",
            it["name"], it["form"], it["cause"]["place"]["line"]
        )
    });
    described.map(|it| it.replace('"', "")).collect()
}

#[test]
fn each_form_names_the_line_that_forced_it() {
    assert_eq!(
        forms("add"),
        [
            "out split 8",
            "in split 8",
            "out shared-root 9",
            "in shared-root 9"
        ]
    );
    assert_eq!(forms("pick"), ["chosen choice 14", "fresh box null"]);
    assert_eq!(
        forms("list"),
        [
            "head heap-pointer 24",
            "cell heap-pointer 23",
            "*cell heap-memory 25",
            "node.next heap-pointer 24"
        ]
    );
}

#[test]
fn a_person_sees_the_rust_the_c_and_advice() {
    let sandbox = Sandbox::with_c(C, "");
    sandbox.scylla("explain add").exits(0).says(&[
        "fn add(out: &mut [i32]",
        "because the arguments of this call may overlap\n      c/demo.c:9: add(data + shift, data, 4);",
        "cheaper: pass separate buffers",
    ]);
    sandbox
        .scylla("explain port")
        .exits(0)
        .says(&["not translated", "turns an integer into a pointer"]);
}

#[test]
fn bad_input_is_named() {
    let sandbox = Sandbox::with_c(ANSWER, "");
    sandbox
        .scylla("explain anwser")
        .exits(2)
        .says(&["did you mean `answer`?"]);
    sandbox.scylla("explain").exits(2).says(&["<FUNCTION>"]);
    sandbox.write("c/demo.c", "int answer(void) { return }");
    sandbox
        .scylla("explain answer")
        .exits(1)
        .says(&["does not compile"]);
}
