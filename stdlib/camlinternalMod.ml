(* A recursive module starts as a stand-in, which computes each member that is asked of it. *)

type state =
  | Waiting of (unit -> Obj.t)  (* It runs when it is first needed. *)
  | Postponed of (unit -> Obj.t)  (* It holds only functions, so nothing needs it before one is called. *)
  | Running
  | Done of Obj.t

type t = { place : string * int * int; mutable state : state; mutable stand_in : Obj.t }

(* A member is named by the number of its namespace, and a string. *)
external computed : (int -> string -> Obj.t) -> Obj.t = "%computed_module"
external member : Obj.t -> int -> string -> Obj.t = "%module_member"
external replace : Obj.t -> Obj.t -> unit = "%replace_module"

let modules = 1

let run cell =
  match cell.state with
  | Waiting body | Postponed body ->
      cell.state <- Running;
      let value = body () in
      cell.state <- Done value;
      replace cell.stand_in value
  | Running | Done _ -> ()

(* [find ()] is the real module, once there is one. *)
let rec early place find =
  computed (fun namespace name ->
      let found () = Option.map (fun real -> member real namespace name) (find ()) in
      let rec stub argument =
        match found () with
        | Some real when real != Obj.repr stub -> (Obj.obj real : Obj.t -> Obj.t) argument
        | _ -> raise (Undefined_recursive_module place)
      in
      match found () with
      | Some real -> real
      | None -> if namespace = modules then early place found else Obj.repr stub)

let declare place =
  let cell = { place; state = Running; stand_in = Obj.repr () } in
  let find () =
    (match cell.state with Waiting _ -> run cell | _ -> ());
    match cell.state with Done real -> Some real | _ -> None
  in
  cell.stand_in <- early place find;
  cell

let stand_in cell = cell.stand_in
let define cell can_wait body = cell.state <- (if can_wait then Postponed body else Waiting body)
