(* Counting in a hash table whose keys come from sprintf. *)
let () =
  let counts = Hashtbl.create 16 in
  for index = 1 to 300_000 do
    let key = Printf.sprintf "%s_%d" (if index land 1 = 0 then "even" else "odd") (index * 7919 mod 50_021) in
    Hashtbl.replace counts key (1 + Option.value (Hashtbl.find_opt counts key) ~default:0)
  done;
  Printf.printf "%d %d\n" (Hashtbl.length counts) (Hashtbl.fold (fun key n sum -> sum + (n * String.length key)) counts 0)
