(* Direct calls, tail calls and calls through closures. *)
let rec fibonacci n = if n < 2 then n else fibonacci (n - 1) + fibonacci (n - 2)
let rec takeuchi x y z = if y < x then takeuchi (takeuchi (x - 1) y z) (takeuchi (y - 1) z x) (takeuchi (z - 1) x y) else z
let rec repeat count step value = if count = 0 then value else repeat (count - 1) step (step value)
let compose outer inner value = outer (inner value)

let () =
  let step = compose (fun n -> n land 0xffff) (fun n -> (n * 31) + 7) in
  Printf.printf "%d %d %d\n" (fibonacci 33) (takeuchi 27 18 9) (repeat 3_000_000 step 1)
