(* There is one thread: a domain runs to its end as soon as it is spawned. *)

type id = int
type 'a t = { id : id; outcome : ('a, exn) result }

let running = ref 0
let spawned = ref 0
let first_spawn_actions : (unit -> unit) list ref = ref []
let exit_actions : (unit -> unit) list ref = ref []

(* For each inherited key: called in the parent, it gives what to call in the child. *)
let inheritances : (unit -> unit -> unit) list ref = ref []

module DLS = struct
  type 'a key = { initial : unit -> 'a; mutable values : (id * 'a) list }

  let set key value = key.values <- (!running, value) :: List.remove_assq !running key.values

  let get key =
    match List.assq_opt !running key.values with
    | Some value -> value
    | None -> let value = key.initial () in set key value; value

  let new_key ?split_from_parent initial =
    let key = { initial; values = [] } in
    let hand_down split () = let value = split (get key) in fun () -> set key value in
    Option.iter (fun split -> inheritances := hand_down split :: !inheritances) split_from_parent;
    key
end

let self () = !running
let self_index = self
let get_id domain = domain.id
let is_main_domain () = !running = 0
let recommended_domain_count () = 1
let cpu_relax () = ()
let at_exit action = if is_main_domain () then at_exit action else exit_actions := action :: !exit_actions

let before_first_spawn action =
  if !spawned > 0 then invalid_arg "first domain already spawned"
  else first_spawn_actions := action :: !first_spawn_actions

let spawn work =
  incr spawned;
  let id = !spawned and parent = !running and parent_actions = !exit_actions in
  if id = 1 then List.iter (fun action -> action ()) (List.rev !first_spawn_actions);
  let inherited = List.map (fun hand_down -> hand_down ()) !inheritances in
  running := id;
  exit_actions := [];
  List.iter (fun receive -> receive ()) inherited;
  let finally () = List.iter (fun action -> action ()) !exit_actions in
  let outcome = try Ok (Fun.protect ~finally work) with problem -> Error problem in
  running := parent;
  exit_actions := parent_actions;
  { id; outcome }

let join domain = match domain.outcome with Ok result -> result | Error problem -> raise problem
