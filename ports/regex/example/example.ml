let is_number = [%Staged_regex.matches {|-?\d+(\.\d+)?|}]

let duration = [%Staged_regex.find {|\d+ms|}]

let () =
  Printf.printf "%b %b\n" (is_number "-1.5") (is_number "1.");
  Option.iter (fun (start, stop) -> Printf.printf "%d-%d\n" start stop) (duration "try 2 took 150ms")
