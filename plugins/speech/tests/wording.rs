//! What the synthesiser is given.

use tracestitch_speech::speakable;

#[test]
fn units_are_said_in_full_and_numbers_briefly() {
    for (shown, said) in [
        ("The area of my_lid is 1256.637 mm².", "The area of my lid is 1257 square millimetres."),
        ("The size is 1 by 2 by 0.5 in.", "The size is 1 by 2 by 0.5 inches."),
        ("Filled 3 in the `lid`", "Filled 3 in the lid."),
        ("Made it\nIt is -2.50 cm deep", "Made it. It is -2.5 centimetres deep."),
        ("a number is missing (usage: thicken OBJECT DISTANCE)", "a number is missing."),
        ("", ""),
    ] {
        assert_eq!(speakable(shown), said);
    }
}

#[test]
fn a_name_is_never_markup_or_a_command_of_the_service() {
    let said = speakable("no `<audio src=\"a\"/> [[h@loU]] &amp;\r\n.\r\nQUIT\r\n\0\u{1}50P`");
    assert!(said.chars().all(|c| c.is_alphanumeric() || " .;".contains(c)), "{said}");
}

#[test]
fn a_long_text_ends_with_a_whole_sentence() {
    let said = speakable(&"This is one of many. ".repeat(100));
    assert!(said.len() < 300 && said.ends_with("one of many."), "{said}");
}
