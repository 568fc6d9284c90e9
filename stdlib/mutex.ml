type t = { mutable locked : bool }

let create () = { locked = false }
let try_lock mutex = (not mutex.locked) && (mutex.locked <- true; true)
let lock mutex = if not (try_lock mutex) then raise (Sys_error "Mutex.lock: Resource deadlock avoided")

let unlock mutex =
  if mutex.locked then mutex.locked <- false else raise (Sys_error "Mutex.unlock: Operation not permitted")

let protect mutex work =
  lock mutex;
  Fun.protect ~finally:(fun () -> unlock mutex) work
