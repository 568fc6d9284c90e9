(* Insertions, lookups and removals in a balanced tree. *)
module Table = Map.Make (Int)

let key index = index * 7919 mod 200_003

let () =
  let table = ref Table.empty and found = ref 0 in
  for index = 1 to 150_000 do table := Table.add (key index) index !table done;
  for index = 1 to 200_000 do if Table.mem index !table then incr found done;
  for index = 1 to 50_000 do table := Table.remove (key (3 * index)) !table done;
  Printf.printf "%d %d\n" !found (Table.fold (fun key value sum -> sum + key + value) !table 0)
