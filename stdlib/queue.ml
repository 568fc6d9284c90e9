type 'a chain = End | Link of { item : 'a; mutable next : 'a chain }
type 'a t = { mutable length : int; mutable front : 'a chain; mutable back : 'a chain }

exception Empty

let create () = { length = 0; front = End; back = End }
let clear queue = queue.length <- 0; queue.front <- End; queue.back <- End
let length queue = queue.length
let is_empty queue = queue.length = 0

let attach queue front back count =
  (match queue.back with End -> queue.front <- front | Link last -> last.next <- front);
  queue.back <- back;
  queue.length <- queue.length + count

let add item queue =
  let link = Link { item; next = End } in
  attach queue link link 1

let peek queue = match queue.front with End -> raise Empty | Link first -> first.item

let take queue =
  match queue.front with
  | End -> raise Empty
  | Link { item; next } ->
      queue.length <- queue.length - 1;
      queue.front <- next;
      if next == End then queue.back <- End;
      item

let peek_opt queue = if is_empty queue then None else Some (peek queue)
let take_opt queue = if is_empty queue then None else Some (take queue)
let drop queue = ignore (take queue)
let push = add
let pop = take
let top = peek

let fold f acc queue =
  let rec along acc = function End -> acc | Link { item; next } -> along (f acc item) next in
  along acc queue.front

let iter f queue = fold (fun () item -> f item) () queue
let copy queue = fold (fun made item -> add item made; made) (create ()) queue

let transfer source target =
  if source.length > 0 then begin
    attach target source.front source.back source.length;
    clear source
  end

let to_seq queue =
  Seq.unfold (function End -> None | Link { item; next } -> Some (item, next)) queue.front

let add_seq queue seq = Seq.iter (fun item -> add item queue) seq
let of_seq seq = let queue = create () in add_seq queue seq; queue
