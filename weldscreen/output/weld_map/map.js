// Picking welds in the view or in the list, and editing them.
(() => {
  const element = id => document.getElementById(id);
  const data = JSON.parse(element("data").textContent), items = data.items;
  const viewer = new Viewer(element("view"), data), weldOf = unpack(data.weld, Uint32Array);
  const MOST_ROWS = 300, PICKED = "#111111", EXCLUDED = "#9aa3ad", KEYS = ["type", "side", "throat", "curve", "curve_root", "exclude"];
  const LEGENDS = {  // Okabe and Ito's colours
    type: { "double fillet": "#0072b2", "single fillet": "#e69f00", "full penetration": "#009e73", modelled: "#56b4e9" },
    assumed: { "type is assumed": "#d55e00", "throat is assumed": "#e69f00", "nothing is assumed": "#0072b2" },
  };
  const THROATS = [0.1, 200];  // mm
  let edits = new Map(), picked = new Set(), shown = [], styles = [], anchor = -1, saved = "[]";
  const history = [];

  // What a weld is, with the edits.
  const valueOf = (k, key) => edits.get(k) && key in edits.get(k) ? edits.get(k)[key] : items[k].values[key];
  const isFillet = k => valueOf(k, "type") !== "full_penetration";
  const isAssumed = (k, key) => items[k].assumed.includes(key) && !edits.get(k)?.[key] && isFillet(k);
  const isLeftOut = k => items[k].unscreened && !edits.has(k) && !valueOf(k, "exclude");
  const typeOf = k => (valueOf(k, "type") || "").replace("_", " ");
  const groupOf = k => element("colouring").value === "type" ? typeOf(k)
    : `${["type", "throat"].find(key => isAssumed(k, key)) || "nothing"} is assumed`;
  const colourOf = k => valueOf(k, "exclude") ? EXCLUDED : isLeftOut(k) ? data.colours.marks
    : LEGENDS[element("colouring").value][groupOf(k)] || LEGENDS.type.modelled;

  function cellsOf(k) {
    const item = items[k], star = key => isAssumed(k, key) ? "*" : "", throat = isFillet(k) && valueOf(k, "throat");
    const state = valueOf(k, "exclude") ? "excluded" : isLeftOut(k) ? "not screened" : typeOf(k) + star("type") || "assessed";
    const classes = [valueOf(k, "curve"), valueOf(k, "curve_root") && `root ${valueOf(k, "curve_root")}`];
    return [item.name, item.joint || "", state, throat ? +throat.toPrecision(3) + star("throat") : "",
      classes.filter(Boolean).join(", "), item.length ? Math.round(item.length) : "", item.place];
  }

  // Whether a key can be given to a weld.
  function takes(k, key) {
    if (items[k].fixed) return false;
    if (key !== "exclude" && isLeftOut(k) && picked.size > 1) return false;  // a key would have it assessed
    if (key === "exclude" || key.startsWith("curve")) return key !== "curve_root" || isFillet(k);
    return !items[k].drawn && (key === "type" || (key === "side" ? valueOf(k, "type") === "single_fillet" : isFillet(k)));
  }

  function set(key, value) {
    history.push(structuredClone(edits));
    const taking = [...picked].filter(k => takes(k, key));
    for (const k of taking) {
      const own = { ...edits.get(k), [key]: value };
      if (key === "throat") own.legs = null;
      if (key === "type" && items[k].fused) own.penetration = 0;
      if (key === "type" && value !== "single_fillet") own.side = null;
      if (value === "full_penetration") Object.assign(own, { throat: null, legs: null, penetration: null, curve_root: null });
      if (key === "exclude" && !value && !items[k].excludedAbove) own.exclude = null;
      edits.set(k, own);
    }
    refresh();
    const left = picked.size - taking.length;
    if (left) element("note").textContent = `${left} of them cannot take this, and stay as they were.`;
  }

  function drawList() {
    const words = element("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
    const textOf = k => cellsOf(k).slice(0, 5).join(" ").replaceAll("*", " assumed").toLowerCase();
    shown = [...items.keys()].filter(k => !words.length || words.every(word => textOf(k).includes(word)));
    const first = picked.size === 1 ? Math.max(shown.indexOf(anchor) - MOST_ROWS + 1, 0) : 0;
    element("list").querySelector("tbody").replaceChildren(...shown.slice(first, first + MOST_ROWS).map(rowOf));
    const rest = shown.length > MOST_ROWS ? `; ${MOST_ROWS} are listed, so filter them` : "";
    element("count").textContent = `${shown.length} of ${items.length} are shown${rest}. * is assumed.`;
  }

  function rowOf(k) {
    const row = Object.assign(document.createElement("tr"), { tabIndex: 0 });
    row.classList.toggle("chosen", picked.has(k));
    row.classList.toggle("changed", edits.has(k));
    Object.assign(row.insertCell(), { textContent: items[k].unscreened ? "✕" : "━" }).style.color = colourOf(k);
    cellsOf(k).forEach((text, i) => Object.assign(row.insertCell(), { textContent: text, className: i === 3 || i === 5 ? "" : "name" }));
    const act = event => {
      choose(k, event);
      if (picked.size === 1 && items[anchor].at) viewer.flyTo(items[anchor].at, items[anchor].reach);
    };
    // On a click it would be too late: the throat's field loses its focus, which draws new rows.
    row.addEventListener("mousedown", event => { if (!event.button) act(event); });
    row.addEventListener("keydown", event => { if (event.key === "Enter") act(event); });
    return row;
  }

  // A throat that is still being typed belongs to the welds that are picked now.
  const endTyping = () => element("throat").blur();

  function choose(k, event) {
    endTyping();
    if (event.shiftKey && shown.includes(anchor) && shown.includes(k)) {
      const [from, to] = [anchor, k].map(own => shown.indexOf(own)).sort((a, b) => a - b);
      shown.slice(from, to + 1).forEach(own => picked.add(own));
    } else if (event.ctrlKey || event.metaKey) picked.delete(k) || picked.add(k);
    else picked = new Set([k]);
    anchor = picked.size === 1 ? [...picked][0] : k;
    refresh();
  }

  function drawEditor() {
    const all = [...picked], one = all.length === 1 ? items[all[0]] : null;
    const common = key => {
      const values = new Set(all.map(k => JSON.stringify(isAssumed(k, key) ? null : valueOf(k, key) ?? null)));
      return values.size === 1 ? JSON.parse([...values][0]) : null;
    };
    element("editor").disabled = !all.length;
    element("picked").textContent = one ? one.name : all.length ? `${all.length} welds` : "No weld is picked";
    for (const key of KEYS) {
      const value = key === "exclude" && all.length && all.every(k => !isLeftOut(k) && !valueOf(k, key)) ? false : common(key);
      element(key).value = value === null ? "" : key === "side" ? JSON.stringify(value) : String(value);
      const blank = !all.length ? "" : all.every(k => isAssumed(k, key)) ? "assumed" : all.some(k => valueOf(k, key)) ? "several, or its own" : "default";
      if (key === "throat") element(key).placeholder = blank;
      else element(key).options[0].text = blank;
      element(key).disabled = !all.some(k => takes(k, key));
    }
    element("sketch").setAttribute("class", all.length ? valueOf(all[0], "type") || "" : "");
    element("size").textContent = common("throat") ? `${+common("throat").toPrecision(3)} mm` : "throat";
    element("way").textContent = common("type") === "single_fillet" ? `side: ${element("side").selectedOptions[0]?.text || "its own"}` : "";
    element("note").textContent = one?.unscreened || (one?.drawn ? "The model shows how this weld is made." : one?.doubtful ? "This may be no weld. If it is none, exclude it." : "");
  }

  function drawView() {
    styles = items.map((_, k) => picked.has(k) ? [pixel(PICKED), 4, 2] : [pixel(colourOf(k)), 2, 0]);
    viewer.marks = [...items.keys()].filter(k => items[k].at && (items[k].unscreened || items[k].doubtful)).map(k => ({
      item: k, at: items[k].at, doubtful: !items[k].unscreened, chosen: picked.has(k), colour: items[k].unscreened && colourOf(k),
    }));
    viewer.redraw();
    const entries = [...Object.entries(LEGENDS[element("colouring").value]).map(own => ["━", ...own]),
      ["━", "picked", PICKED], ["━", "excluded", EXCLUDED], ["✕", "not screened", data.colours.marks], ["◇", "doubtful", data.colours.marks]];
    element("legend").replaceChildren(...entries.map(([sign, name, colour]) => {
      const key = Object.assign(document.createElement("span"), { className: "key" }), mark = document.createElement("b");
      Object.assign(mark, { textContent: sign }).style.color = colour;
      key.append(mark, ` ${name}`);
      return key;
    }));
  }

  const unsaved = () => JSON.stringify([...edits]) !== saved;
  function refresh() {
    drawList();
    drawEditor();
    drawView();
    element("undo").disabled = !history.length;
    element("changes").textContent = unsaved() ? `${edits.size} changed, and not saved` : edits.size ? `Saved. Put it in place of ${data.file}, and run it.` : "";
  }

  function save() {
    endTyping();
    // A weld that is assessed already needs no entry that only names it.
    const says = (k, keys) => items[k].unscreened || Object.values(keys).some(value => value !== null);
    const changes = [...edits].filter(([k, keys]) => items[k].entry >= 0 || says(k, keys))
      .map(([k, keys]) => ({ name: items[k].name, entry: items[k].entry, keys }));
    const href = URL.createObjectURL(new Blob([changedJob(data.statements, changes)], { type: "application/toml" }));
    Object.assign(document.createElement("a"), { href, download: data.file }).click();
    saved = JSON.stringify([...edits]);
    refresh();
  }

  // A number's field would drop a decimal comma, and read 3,5 as 35.
  function setThroat(text) {
    const throat = /^\d*[.,]?\d+$/.test(text) ? +text.replace(",", ".") : NaN;
    if (throat >= THROATS[0] && throat <= THROATS[1]) return set("throat", throat);
    drawEditor();
    element("note").textContent = `"${text}" is no throat in mm. It stays as it was.`;
  }

  for (const key of KEYS) element(key).addEventListener("change", ({ target: { value } }) => {
    if (!value) drawEditor();
    else if (key === "throat") setThroat(value.trim());
    else set(key, key === "side" || key === "exclude" ? JSON.parse(value) : value);
  });
  element("filter").addEventListener("input", drawList);
  element("colouring").addEventListener("change", refresh);
  element("all").addEventListener("click", () => { picked = new Set(shown); anchor = shown[0]; refresh(); });
  element("undo").addEventListener("click", () => { edits = history.pop(); refresh(); });
  element("save").addEventListener("click", save);
  window.addEventListener("beforeunload", event => { if (unsaved()) event.preventDefault(); });
  viewer.clear = 1;  // its lines stand off the plates, so one behind a plate neither shows nor is picked
  viewer.style = dot => styles[weldOf[dot]];
  viewer.picked = ({ dot, mark }, event) => {
    endTyping();
    const k = mark === undefined ? weldOf[dot] : viewer.marks[mark].item;
    if (k !== undefined) choose(k, { ctrlKey: event.ctrlKey || event.metaKey || event.shiftKey });
    else if (!event.ctrlKey && !event.metaKey) { picked.clear(); refresh(); }
    element("list").querySelector(".chosen")?.scrollIntoView({ block: "nearest" });
  };
  refresh();
  viewer.draw();
})();
