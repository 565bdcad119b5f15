use super::separator_h::SEPARATOR;

const FIRST: i32 = 1;

pub fn count_words(text: &[u8]) -> i32 {
    let mut count = FIRST;
    let mut i: i32 = 0;
    while text[i as usize] != 0 {
        count = count.wrapping_add((text[i as usize] as i32 == SEPARATOR) as i32);
        i = i.wrapping_add(1);
    }
    count
}
