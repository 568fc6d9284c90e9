(* Arithmetic on floats in variables, records and arrays. *)
type point = { x : float; y : float }

let escape_time start =
  let rec iterate z count =
    if count = 100 || (z.x *. z.x) +. (z.y *. z.y) > 4. then count
    else iterate { x = (z.x *. z.x) -. (z.y *. z.y) +. start.x; y = (2. *. z.x *. z.y) +. start.y } (count + 1)
  in
  iterate start 0

let trace_of_square size =
  let matrix = Array.init size (fun row -> Array.init size (fun column -> sin (float ((row * size) + column)))) in
  let square = Array.make_matrix size size 0. in
  for row = 0 to size - 1 do
    for column = 0 to size - 1 do
      let sum = ref 0. in
      for k = 0 to size - 1 do sum := !sum +. (matrix.(row).(k) *. matrix.(k).(column)) done;
      square.(row).(column) <- !sum
    done
  done;
  Array.fold_left ( +. ) 0. (Array.mapi (fun index row -> row.(index)) square)

let () =
  let total = ref 0 in
  for row = 0 to 299 do
    for column = 0 to 299 do
      total := !total + escape_time { x = (float column /. 100.) -. 2.; y = (float row /. 100.) -. 1.5 }
    done
  done;
  Printf.printf "%d %.4f\n" !total (trace_of_square 150)
