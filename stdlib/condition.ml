type t = unit

let create () = ()

(* With one thread, nothing could ever end the wait. *)
let wait () (_ : Mutex.t) = raise (Sys_error "Condition.wait: Resource deadlock avoided")
let signal () = ()
let broadcast () = ()
