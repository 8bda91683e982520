// A region argument is the loans of the arguments, and the result keeps them.

fn first<'a, 'b>(x: &'a mut u32, y: &'b mut u32) -> &'a mut u32 { x }
fn set<'a>(place: &mut &'a u32, value: &'a u32) { *place = value; }

fn accepted() {
    let (mut a, mut b) = (1u32, 2u32);
    let r = first(&mut a, &mut b);
    b = 3;
}

fn refused() {
    let (a, b) = (1u32, 2u32);
    let mut r = &a;
    set(&mut r, &b); //~ oxide-2018: T-App
}
