type cost = { seconds : float; words : float }

let time calls f =
  let start = Sys.time () in
  for _ = 1 to calls do
    ignore (Sys.opaque_identity (f ()))
  done;
  Sys.time () -. start

let rec enough_calls calls f = if time calls f >= 0.01 then calls else enough_calls (2 * calls) f

let words calls f =
  let allocated calls =
    let before = Gc.allocated_bytes () in
    ignore (time calls f);
    Gc.allocated_bytes () -. before
  in
  (allocated calls -. allocated 0) /. float (calls * Sys.word_size / 8)

let side_by_side functions =
  let entrants = List.map (fun f -> f, enough_calls 1 f, ref infinity) functions in
  for _ = 1 to 25 do
    List.iter (fun (f, calls, best) -> best := Float.min !best (time calls f /. float calls)) entrants
  done;
  List.map (fun (f, calls, best) -> { seconds = !best; words = words calls f }) entrants

let agree name functions =
  match List.sort_uniq compare (List.map (fun f -> f ()) functions) with
  | [ _ ] -> ()
  | _ -> failwith (name ^ ": the results differ")

let geometric_mean ratios =
  exp (List.fold_left (fun sum ratio -> sum +. log ratio) 0. ratios /. float (List.length ratios))
