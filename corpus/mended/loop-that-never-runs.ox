// As printed, T-While gives the Γ after the body, in which `t` is alive again.
//@ run: fault
struct Token(u32);
let t = Token(1);
t;
while false {
    t := Token(2);
};
t; //~ oxide: T-Move
