type state = { accepts : bool; accepts_at_end : bool; moves : (char list * int) list }
type t = { states : state array; from_start : int; from_inside : int }

exception Too_large

let most_nodes = 20_000
let most_states = 2_000

(* Thompson's construction. Node 0 accepts. *)
type node = Accept | Read of (char -> bool) * int | Fork of int list | At_start of int | At_end of int

let nodes_of pattern =
  let nodes = Hashtbl.create 64 in
  let add node =
    let index = Hashtbl.length nodes in
    if index >= most_nodes then raise Too_large;
    Hashtbl.add nodes index node;
    index
  in
  let rec before (pattern : Pattern.t) next =
    match pattern with
    | One_of set -> add (Read (set, next))
    | Start -> add (At_start next)
    | End -> add (At_end next)
    | Sequence items -> List.fold_right before items next
    | Choice branches -> add (Fork (List.map (fun branch -> before branch next) branches))
    | Repeat (item, least, most) ->
      let rec times n wrap next = if n = 0 then next else times (n - 1) wrap (wrap next) in
      let optional =
        match most with
        | Some most -> times (most - least) (fun more -> add (Fork [ before item more; next ])) next
        | None ->
          let loop = add (Fork []) in
          Hashtbl.replace nodes loop (Fork [ before item loop; next ]);
          loop
      in
      times least (before item) optional
  in
  let entry = before pattern (add Accept) in
  Array.init (Hashtbl.length nodes) (Hashtbl.find nodes), entry

(* The nodes that can be reached without reading, and that wait for something. *)
let closure nodes ~at_start ~at_end entries =
  let seen = Hashtbl.create 16 in
  let rec visit found index =
    if Hashtbl.mem seen index then found
    else begin
      Hashtbl.add seen index ();
      match nodes.(index) with
      | Fork targets -> List.fold_left visit found targets
      | At_start next -> if at_start then visit found next else found
      | At_end next when at_end -> visit found next
      | At_end _ | Read _ | Accept -> index :: found
    end
  in
  List.sort Int.compare (List.fold_left visit [] entries)

(* Gives each distinct key the next number. The default hash would look at only the start of a long key. *)
module Keys = Hashtbl.Make (struct
  type t = int list

  let equal = ( = )
  let hash key = List.fold_left (fun hash n -> (31 * hash) + n) 0 key land max_int
end)

let number ?(fresh = ignore) table key =
  match Keys.find_opt table key with
  | Some n -> n
  | None ->
    let n = Keys.length table in
    Keys.add table key n;
    fresh key;
    n

(* Numbers the distinct keys in order, and counts them. *)
let partition keys =
  let table = Keys.create 64 in
  let blocks = Array.map (fun key -> number table key) keys in
  blocks, Keys.length table

let first_members (blocks, count) =
  let members = Array.make count 0 in
  for i = Array.length blocks - 1 downto 0 do members.(blocks.(i)) <- i done;
  members

let rec sets_in : Pattern.t -> _ = function
  | One_of set -> [ set ]
  | Start | End -> []
  | Sequence parts | Choice parts -> List.concat_map sets_in parts
  | Repeat (item, _, _) -> sets_in item

(* Bytes that no set tells apart are in one class. *)
let byte_classes pattern =
  let sets = sets_in pattern in
  partition (Array.init 256 (fun code -> List.map (fun set -> Bool.to_int (set (Char.chr code))) sets))

type row = { inside : bool; at_end : bool; targets : int list (* By class. *) }

(* The subset construction. A key is 1 at the start of the string or else 0, and then the nodes. *)
let determinise ~until_match nodes entry letters =
  let table = Keys.create 64 and pending = Queue.create () in
  let state ~at_start entries =
    if Keys.length table > most_states then raise Too_large;
    let key =
      match closure nodes ~at_start ~at_end:false entries with
      | 0 :: _ when until_match -> [ 0; 0 ]
      | subset -> Bool.to_int at_start :: subset
    in
    number table key ~fresh:(fun key -> Queue.add key pending)
  in
  let from_start = state ~at_start:true [ entry ] in
  let from_inside = state ~at_start:false [ entry ] in
  let rec rows before =
    match Queue.take_opt pending with
    | None | Some [] -> Array.of_list (List.rev before)
    | Some (start :: subset) ->
      let follow c index =
        match nodes.(index) with
        | Read (set, next) when set c -> Some next
        | Accept when until_match -> Some 0
        | _ -> None
      in
      let targets = List.map (fun c -> state ~at_start:false (List.filter_map (follow c) subset)) letters in
      let at_end = List.mem 0 (closure nodes ~at_start:(start = 1) ~at_end:true subset) in
      rows ({ inside = List.mem 0 subset; at_end; targets } :: before)
  in
  rows [], from_start, from_inside

(* For each class and each state, the states that move there. *)
let predecessors class_count rows =
  let sources = Array.make_matrix class_count (Array.length rows) [] in
  let note source letter target = sources.(letter).(target) <- source :: sources.(letter).(target) in
  Array.iteri (fun source row -> List.iteri (note source) row.targets) rows;
  sources

(* Hopcroft's algorithm: split blocks of states until their members cannot be told apart. *)
let equivalent_states class_count rows =
  let sources = predecessors class_count rows and states = Array.length rows in
  let block, count = partition (Array.map (fun row -> [ Bool.to_int row.inside; Bool.to_int row.at_end ]) rows) in
  (* [members] may still list states that have left. *)
  let members = Array.make states [] and size = Array.make states 0 and count = ref count in
  let join b state = block.(state) <- b; members.(b) <- state :: members.(b); size.(b) <- size.(b) + 1 in
  Array.iteri (fun state b -> join b state) block;
  let splitters = Queue.create () and is_waiting = Array.make states false in
  let await b = is_waiting.(b) <- true; Queue.add b splitters in
  for b = 0 to !count - 1 do await b done;
  let leaving = Array.make states [] in
  let split b =
    let moved = List.length leaving.(b) and fresh = !count in
    if moved < size.(b) then begin
      incr count;
      List.iter (join fresh) leaving.(b);
      size.(b) <- size.(b) - moved;
      await (if is_waiting.(b) || moved <= size.(b) then fresh else b)
    end;
    leaving.(b) <- []
  in
  let mark touched state =
    let b = block.(state) in
    let touched = if leaving.(b) = [] then b :: touched else touched in
    leaving.(b) <- state :: leaving.(b);
    touched
  in
  while not (Queue.is_empty splitters) do
    let b = Queue.take splitters in
    let targets = List.filter (fun state -> block.(state) = b) members.(b) in
    is_waiting.(b) <- false;
    members.(b) <- targets;
    sources |> Array.iter (fun into ->
      List.iter split (List.fold_left mark [] (List.concat_map (Array.get into) targets)))
  done;
  partition (Array.map (fun b -> [ b ]) block)

let moves classes targets =
  let bytes = Hashtbl.create 8 in
  for code = 255 downto 0 do Hashtbl.add bytes targets.(classes.(code)) (Char.chr code) done;
  List.sort_uniq Int.compare (Array.to_list targets)
  |> List.map (fun target -> Hashtbl.find_all bytes target, target)
  |> List.stable_sort (fun (a, _) (b, _) -> List.compare_lengths b a)

let build ~until_match pattern =
  try
    let nodes, entry = nodes_of pattern in
    let classes = byte_classes pattern in
    let letters = List.map Char.chr (Array.to_list (first_members classes)) in
    let rows, from_start, from_inside = determinise ~until_match nodes entry letters in
    let ((blocks, _) as equivalent) = equivalent_states (snd classes) rows in
    let state i =
      let { inside; at_end; targets } = rows.(i) in
      let targets = Array.of_list (List.map (Array.get blocks) targets) in
      { accepts = inside; accepts_at_end = at_end; moves = moves (fst classes) targets }
    in
    let states = Array.map state (first_members equivalent) in
    Some { states; from_start = blocks.(from_start); from_inside = blocks.(from_inside) }
  with Too_large -> None

let verdict { states; _ } index =
  match states.(index) with
  | { accepts; accepts_at_end; moves = [ (_, target) ] } when target = index && accepts = accepts_at_end -> Some accepts
  | _ -> None
