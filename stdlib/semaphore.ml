module Counting = struct
  type t = int ref

  let make n = if n < 0 then invalid_arg "Semaphore.Counting.init: wrong initial value" else ref n
  let get_value count = !count
  let try_acquire count = !count > 0 && (decr count; true)

  let release count =
    if !count = max_int then raise (Sys_error "Semaphore.Counting.release: overflow") else incr count

  (* With one thread, nothing could ever end the wait. *)
  let acquire count =
    if not (try_acquire count) then raise (Sys_error "Semaphore.acquire: Resource deadlock avoided")
end

module Binary = struct
  include Counting

  let make available = ref (Bool.to_int available)
  let release count = count := 1
end
