type 'a t = 'a eff = ..

exception Unhandled : 'a t -> exn
exception Continuation_already_resumed

(* The frames between a [perform] and its handler, as the machine saves them. *)
type frames

type handlers = {
  on_result : Obj.t -> Obj.t;
  on_exception : exn -> Obj.t;
  on_effect : Obj.t t -> frames -> Obj.t;
}

external perform : 'a t -> 'a = "%perform"
external has_handler : unit -> bool = "caml_has_effect_handler"
external is_resumable : frames -> bool = "caml_is_resumable"
external suspend : 'a t -> 'a = "%suspend"
external handle : handlers -> ('a -> 'b) -> 'a -> 'c = "%handle"
external resume_under : handlers -> ('a -> 'b) -> 'a -> frames -> 'c = "%resume_under"

(* What a call of [perform] runs. *)
let perform_or_raise request = if has_handler () then suspend request else raise (Unhandled request)

(* Goes on as if [f x] stood in place of the [perform]. *)
let resume handlers f x frames =
  if is_resumable frames then resume_under handlers f x frames else raise Continuation_already_resumed

(* A deep continuation is its frames with the handlers that were around them. *)
let resume_deep continuation f x =
  let handlers, frames = Obj.magic continuation in
  resume handlers f x frames

(* Passes an effect on to the next handler, and its answer back. *)
let forward request continuation =
  match perform request with
  | answer -> resume_deep continuation Fun.id answer
  | exception problem -> resume_deep continuation raise problem

(* What a [match] or [try] with cases for effects runs. *)
let with_cases body (cases : int -> Obj.t -> Obj.t -> Obj.t) =
  let rec handlers =
    { on_result = (fun result -> cases 0 result (Obj.repr ()));
      on_exception = (fun problem -> cases 1 (Obj.repr problem) (Obj.repr ()));
      on_effect = (fun request frames -> cases 2 (Obj.repr request) (Obj.repr (handlers, frames))) }
  in
  handle handlers body ()

(* [wrap] makes the continuation that [select]'s case is given. *)
let handlers_of on_result on_exception (select : Obj.t t -> (Obj.t -> Obj.t) option) wrap =
  let rec handlers =
    { on_result = Obj.magic on_result;
      on_exception = Obj.magic on_exception;
      on_effect =
        (fun request frames ->
          match select request with
          | Some case -> case (wrap handlers frames)
          | None -> forward request (handlers, frames)) }
  in
  handlers

module Deep = struct
  type nonrec ('a, 'b) continuation = ('a, 'b) continuation

  let continue continuation answer = resume_deep continuation Fun.id answer
  let discontinue continuation problem = resume_deep continuation raise problem
  let discontinue_with_backtrace continuation problem _ = discontinue continuation problem

  type ('a, 'b) handler = {
    retc : 'a -> 'b;
    exnc : exn -> 'b;
    effc : 'c. 'c t -> (('c, 'b) continuation -> 'b) option;
  }

  let match_with f x { retc; exnc; effc } =
    handle (handlers_of retc exnc (Obj.magic effc) (fun handlers frames -> Obj.repr (handlers, frames))) f x

  type 'a effect_handler = { effc : 'b. 'b t -> (('b, 'a) continuation -> 'a) option }

  let try_with f x { effc } = match_with f x { retc = Fun.id; exnc = raise; effc }
  let get_callstack _ depth = Printexc.get_callstack depth
end

module Shallow = struct
  type ('a, 'b) continuation = frames

  type ('a, 'b) handler = {
    retc : 'a -> 'b;
    exnc : exn -> 'b;
    effc : 'c. 'c t -> (('c, 'a) continuation -> 'b) option;
  }

  type _ t += Start : Obj.t t

  let fiber f =
    let capture = { on_result = Fun.id; on_exception = raise; on_effect = (fun _ frames -> Obj.repr frames) } in
    handle capture (fun () -> f (Obj.obj (suspend Start))) ()

  let resume_with frames f x { retc; exnc; effc } =
    resume (handlers_of retc exnc (Obj.magic effc) (fun _ frames -> Obj.repr frames)) f x frames

  let continue_with frames answer handler = resume_with frames Fun.id answer handler
  let discontinue_with frames problem handler = resume_with frames raise problem handler
  let discontinue_with_backtrace frames problem _ handler = discontinue_with frames problem handler
  let get_callstack _ depth = Printexc.get_callstack depth
end
