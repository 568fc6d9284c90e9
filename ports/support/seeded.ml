type t = int64 ref

let make seed = ref (Int64.of_int seed)

(* A linear congruential generator, of which only the high bits are good. *)
let below state bound =
  state := Int64.add (Int64.mul !state 6364136223846793005L) 1442695040888963407L;
  Int64.to_int (Int64.shift_right_logical !state 34) mod bound

let between state low high = low + below state (high - low + 1)
let one_in state n = below state n = 0
let pick state choices = List.nth choices (below state (List.length choices))
let list n make = Array.to_list (Array.init n (fun _ -> make ()))
let text state ~alphabet n =
  String.init (below state (n + 1)) (fun _ -> alphabet.[below state (String.length alphabet)])
