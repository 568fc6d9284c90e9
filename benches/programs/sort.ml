(* List.sort with a comparison of integers, then with the polymorphic one. *)
let numbers count = List.init count (fun index -> index * 48271 mod 1_000_003)
let checksum = List.fold_left (fun sum n -> ((sum * 31) + n) land 0xfffffff) 0

let () =
  let sorted = List.sort (fun (a : int) b -> a - b) (numbers 300_000) in
  let pairs = List.sort compare (List.rev_map (fun n -> (n mod 1000, n)) (numbers 100_000)) in
  Printf.printf "%d %d\n" (checksum sorted) (checksum (List.rev_map snd pairs))
