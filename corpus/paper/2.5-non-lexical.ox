//@ oxide: accept
struct Point(u32, u32);
letprov<'x, 'y> {
    let pt: Point = Point(6, 9);
    let x: &'x uniq Point = &'x uniq pt;
    let y: &'y uniq Point = &'y uniq pt;
    (*y).0 := 1;
}
