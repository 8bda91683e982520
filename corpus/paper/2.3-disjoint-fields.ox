//@ oxide: accept
struct Point(u32, u32);
letprov<'x, 'y> {
    let pt: Point = Point(6, 9);
    let x: &'x uniq u32 = &'x uniq pt.0;
    let y: &'y uniq u32 = &'y uniq pt.1;
}
