fn main() {
    let (mut one, mut other) = (vec![Box::new(7)], vec![]);
    let mut list = &mut one;
    let first = &list[0];
    list.push({
        list = &mut other;
        Box::new(1)
    });
    println!("{}", first);
}
