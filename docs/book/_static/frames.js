// Joins view.js to the frames that tools/book/frames.py drew ahead of time.

function frameLab(root) {
  const spec = JSON.parse(root.dataset.spec);
  const folder = root.dataset.frames;
  const saved = root.querySelector("img");
  const savedNumbers = root.querySelector(".lab-numbers").textContent;
  const pictures = new Map();
  let state = { seed: 0, settings: spec.settings };
  let table, request;

  const moved = (i, setting) => ({ ...state, settings: state.settings.with(i, setting) });
  const redrawn = () => ({ ...state, seed: (state.seed + 1) % spec.seeds });
  const view = labView(root, spec, (i, setting) => go(moved(i, setting)), () => go(redrawn()));
  if (document.fullscreenEnabled)
    view.button("Full screen", () =>
      document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen(),
    );
  view.display(state.settings);
  view.stage.append(saved);
  view.line.textContent = savedNumbers;

  // The line of numbers, the description, and the files: a picture, then the marks of subsets.
  function frame({ seed, settings }) {
    let place = seed;
    const marks = [];
    spec.controls.forEach(({ kind, stops }, i) => {
      if (kind !== "subset") return (place = place * stops.length + stops.indexOf(settings[i]));
      place *= 2 ** stops.length;
      for (const number of settings[i]) {
        place += 2 ** stops.indexOf(String(number));
        marks.push(`mark-${i}-${number}`);
      }
    });
    const [file, numbers, description] = table.frames[table.index[place]];
    return { files: [file, ...marks], numbers, alt: table.descriptions[description] };
  }

  function* neighbours() {
    for (const reach of [1, -1, 2, -2])
      for (const [i, { kind, stops }] of spec.controls.entries()) {
        const stop = kind !== "subset" && stops[stops.indexOf(state.settings[i]) + reach];
        if (stop) yield moved(i, stop);
      }
    for (const [i, { kind, stops }] of spec.controls.entries())
      for (const number of kind === "subset" ? stops.map(Number) : []) {
        const others = state.settings[i].filter((ticked) => ticked !== number);
        yield moved(i, state.settings[i].includes(number) ? others : [...others, number]);
      }
    yield redrawn();
  }

  function picture(file) {
    let image = pictures.get(file);
    if (!image) {
      image = Object.assign(new Image(), { alt: "", onload: show });
      image.onerror = () => {
        pictures.delete(file); // the next move tries again
        if (frame(state).files.includes(file)) failed();
      };
      image.src = `${folder}${file}.png`;
      image.decode().catch(() => {}); // ahead of time too; onerror reports a failure
    }
    pictures.delete(file); // the map is in order of use, and forgets the oldest
    pictures.set(file, image);
    if (pictures.size > 150) pictures.delete(pictures.keys().next().value);
    return image;
  }

  // Until the right picture is here there is none, so the page never contradicts its controls.
  function blank(text) {
    view.stage.replaceChildren();
    view.line.textContent = text;
  }
  const failed = () => blank("This picture could not be loaded. Move a control to try again.");

  let shown;
  function show() {
    const { files, numbers, alt } = frame(state);
    const images = files.map((file) => pictures.get(file));
    if (shown === state || !images.every((image) => image?.complete && image.naturalWidth)) return;
    shown = state;
    images[0].alt = view.describe(alt);
    view.stage.replaceChildren(...images);
    if (view.line.textContent !== numbers) view.line.textContent = numbers;
    const fetchAhead = () => [...neighbours()].forEach((near) => frame(near).files.forEach(picture));
    requestAnimationFrame(() => setTimeout(fetchAhead)); // once this picture has been painted
  }

  function load() {
    if (table) {
      frame(state).files.forEach(picture);
      return show();
    }
    if (request) return;
    request = labElement(document.head, "script", { src: `${folder}table.js` });
    request.onload = () => {
      table = request.table;
      load();
    };
    request.onerror = () => {
      request = undefined;
      if (!saved.isConnected) failed();
    };
  }

  function go(next) {
    state = next;
    view.display(state.settings);
    load();
    if (shown !== state) blank("Loading…");
  }

  new IntersectionObserver((seen) => seen.some((entry) => entry.isIntersecting) && load(), {
    rootMargin: "600px",
  }).observe(root);
}

document.querySelectorAll(".lab[data-frames]").forEach(frameLab);
