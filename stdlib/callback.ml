(* No C code runs here, so nothing can ask for a registered value. *)

let register (_ : string) _ = ()
let register_exception (_ : string) (_ : exn) = ()
