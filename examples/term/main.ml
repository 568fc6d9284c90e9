(* The compile-time counter runs on from one splice to the next. *)
let first = $(Apply.lift (Apply.apply ()))
let second = $(Apply.lift (Apply.apply ()))

let () =
  print_endline (Term.show first);
  print_endline (Term.show second);
  Printf.printf "The run-time counter starts at %d\n" (Term.fresh ())
