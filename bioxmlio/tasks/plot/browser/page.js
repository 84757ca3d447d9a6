// Unpacks the data of the page, lists its contents, and hands it to igv.js.

const COLOURS = { genes: "#2f5f9e", others: "#777777", evidence: "#3f9a7a" };
const CONTRADICTED = "#cc3311";
const LISTED_AT_ONCE = 200;
const CHOICES_AT_ONCE = 12;
const SECONDS_FOR_IGV = 4;
const POPUP_MARGIN = 8;
const NO_IGV =
  "Connect to the internet and reload, or make the page again with --igv-js FILE, which puts a " +
  "copy of igv.js inside it.";
const byId = (id) => document.getElementById(id);

// igv.js puts the names of tracks, and the lines of a popup, into the page as HTML.
function asText(value) {
  return String(value).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

async function unpackedData() {
  const packed = atob(byId("data").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Makes a FASTA file and its index. Residues that are not known all share one block of N.
function reference(sequences) {
  const block = new Blob(["N".repeat(1 << 22)]);
  const pieces = [];
  const index = [];
  let offset = 0;
  const addUnknown = (count) => {
    for (; count > 0; count -= block.size) pieces.push(block.slice(0, count));
  };
  for (const { name, length, stretches } of sequences) {
    pieces.push(`>${name}\n`);
    offset += name.length + 2;
    index.push([name, length, offset, length, length + 1].join("\t") + "\n");
    let reached = 0;
    for (const [start, residues] of stretches) {
      addUnknown(start - reached);
      pieces.push(residues);
      reached = start + residues.length;
    }
    addUnknown(length - reached);
    pieces.push("\n");
    offset += length + 1;
  }
  return {
    id: " ",
    fastaURL: new File(pieces, "sequences.fa"),
    indexURL: new File(index, "sequences.fa.fai"),
    wholeGenomeView: false,
  };
}

// igv.js calls this on the feature that was clicked.
function popupData(position) {
  const clicked = (this.parts || []).filter((one) => one.start <= position && position <= one.end);
  const lines = [];
  for (const section of [...this.sections, ...clicked.map((one) => one.section)]) {
    if (lines.length && section.length) lines.push("<hr>");
    for (const [key, value] of section) lines.push({ name: asText(key), value: asText(value) });
  }
  return lines;
}

function marked(name, { contradicted }) {
  return contradicted ? `${name} (!)` : name;
}

function track({ name, kind, features }) {
  return {
    name: asText(name),
    type: "annotation",
    features: features.map((one) => ({ ...one, popupData, name: marked(one.name, one) })),
    color: (feature) => (feature.contradicted ? CONTRADICTED : COLOURS[kind]),
    displayMode: kind === "evidence" ? "SQUISHED" : "EXPANDED",
    squishedRowHeight: 11,
    // The name of the track takes the top of it.
    margin: 24,
    autoHeight: true,
    height: 36,
    minHeight: 36,
    maxHeight: kind === "genes" ? 500 : 160,
  };
}

function element(tag, text, ...children) {
  const made = document.createElement(tag);
  made.append(text, ...children);
  return made;
}

// A choice has a label, a place, and perhaps lines of details.
function listChoices(list, choices, atOnce, go) {
  for (const choice of choices.slice(0, atOnce)) {
    const details = (choice.details ?? [placeText(choice.place)]).filter(Boolean);
    const lines = details.map((line) => element("small", line));
    const button = element("button", marked(choice.label, choice), ...lines);
    button.classList.toggle("contradicted", Boolean(choice.contradicted));
    button.dataset.sequence = choice.place.chr;
    button.onclick = () => go(choice.place);
    list.append(element("li", button));
  }
  if (choices.length > atOnce) {
    const more = element("li", element("button", `${choices.length - atOnce} more...`));
    more.onclick = () => {
      more.remove();
      listChoices(list, choices.slice(atOnce), LISTED_AT_ONCE, go);
    };
    list.append(more);
  }
}

function placeText({ chr, start, end }) {
  return `${chr}:${Math.max(Math.round(start), 0) + 1}-${Math.round(end)}`;
}

function listContents({ sequences, genes }, go) {
  const described = sequences.map(({ name, length, organism, files, stretches }) => ({
    label: name,
    place: { chr: name, start: 0, end: length },
    details: [
      `${length.toLocaleString("en")} long${stretches.length ? "" : ", without residues"}`,
      organism,
      files.join(", "),
    ],
  }));
  listChoices(byId("sequences"), described, LISTED_AT_ONCE, go);
  const ordered = [...genes].sort((one, other) => other.contradicted - one.contradicted);
  const choices = ordered.map((gene) => ({ ...choiceOf(gene), details: [placeText(gene)] }));
  listChoices(byId("genes"), choices, LISTED_AT_ONCE, go);
  if (!genes.length) byId("genes").append(element("li", "There are none."));
}

// igv.js comes after this script, from the network or from inside the page.
function igvHasCome() {
  return new Promise((resolve, reject) => {
    const check = () => typeof igv !== "undefined" && resolve();
    const fail = ({ target }) =>
      target.tagName === "SCRIPT" && reject(new Error(`igv.js could not be loaded. ${NO_IGV}`));
    document.addEventListener("DOMContentLoaded", check);
    document.addEventListener("load", check, true);
    document.addEventListener("error", fail, true);
    setTimeout(() => {
      if (typeof igv === "undefined" && byId("status")?.textContent.startsWith("Loading")) {
        byId("status").textContent = `igv.js has not arrived from the network yet. ${NO_IGV}`;
      }
    }, 1000 * SECONDS_FOR_IGV);
  });
}

// igv.js places a popup inside its own box, whatever part of that is on the screen.
function keepPopupsOnScreen(root) {
  let click;
  root.addEventListener("click", (event) => (click = event), true);
  const within = (wanted, room) => `${Math.max(Math.min(wanted, room - POPUP_MARGIN), POPUP_MARGIN)}px`;
  const place = (popup) => {
    const { clientWidth, clientHeight } = document.documentElement;
    popup.style.left = popup.style.top = "0";
    popup.lastElementChild.style.maxWidth = "";
    const { width, height } = popup.getBoundingClientRect();
    popup.style.left = within(click?.clientX ?? 0, clientWidth - width);
    popup.style.top = within(click?.clientY ?? 0, clientHeight - height);
  };
  new MutationObserver((changes) => {
    const added = changes.flatMap((change) => [...change.addedNodes]);
    added.filter((node) => node.classList?.contains("igv-ui-popover")).forEach(place);
  }).observe(root, { childList: true, subtree: true });
}

// The browser, with only the tracks that have something on the sequence in view.
class View {
  constructor(data) {
    this.data = data;
    this.byName = new Map(data.sequences.map((one) => [one.name, one]));
    this.ready = Promise.resolve();
  }

  async open() {
    const place = this.placeInAddress() ?? this.firstPlace();
    this.current = this.byName.get(place.chr);
    this.browser = await igv.createBrowser(byId("browser"), {
      reference: reference(this.data.sequences),
      locus: this.locus(place),
      tracks: this.current.tracks.map(track),
      flanking: 0,
      showChromosomeWidget: true,
      showSampleNameButton: false,
      // Each of these would ask a server.
      loadDefaultGenomes: false,
      search: false,
      queryParametersSupported: false,
    });
    const root = byId("browser").shadowRoot;
    root.append(byId("for-igv").content);
    keepPopupsOnScreen(root);
    this.goToLocus = this.browser.search.bind(this.browser);
    this.browser.search = (text) => this.search(text.trim());
    this.browser.on("locuschange", () => this.follow());
    window.addEventListener("hashchange", () => this.placeInAddress() && this.go(this.placeInAddress()));
    this.markCurrent();
  }

  firstPlace() {
    const { sequences, genes, locus } = this.data;
    const [stated] = placesOfStretch(locus, sequences, sequences[0]) ?? [];
    if (stated || genes.length) return stated ?? around(genes[0]);
    const first = sequences.find((one) => one.tracks.length) ?? sequences[0];
    return { chr: first.name, start: 0, end: first.length };
  }

  placeInAddress() {
    const { sequences } = this.data;
    return placesOfStretch(location.hash.slice(1), sequences, sequences[0])?.[0];
  }

  locus({ chr, start, end }) {
    return placeText({ chr, start, end: Math.min(end, this.byName.get(chr).length) });
  }

  async go(place) {
    if (!this.goToLocus) return;
    byId("found").replaceChildren();
    for (const popup of byId("browser").shadowRoot.querySelectorAll(".igv-ui-popover")) {
      popup.style.display = "none";
    }
    await this.goToLocus(this.locus(place));
    await this.follow();
  }

  // The answer is always true, for igv.js would else show a message of its own.
  async search(text) {
    if (!text) return true;
    const { place, message, choices = [] } = lookUp(text, this.data, this.current);
    if (place) {
      await this.go(place);
    } else {
      const list = element("ul", "");
      listChoices(list, choices, CHOICES_AT_ONCE, (chosen) => this.go(chosen));
      byId("found").replaceChildren(message, list);
      byId("found").scrollIntoView({ block: "nearest" });
    }
    return true;
  }

  follow() {
    const frame = this.browser.referenceFrameList[0];
    history.replaceState(null, "", `#${this.locus(frame)}`);
    this.ready = this.ready.then(() => this.showTracksOf(this.byName.get(frame.chr)));
    return this.ready;
  }

  async showTracksOf(sequence) {
    if (sequence === this.current) return;
    this.current = sequence;
    this.markCurrent();
    for (const old of this.browser.findTracks("type", "annotation")) this.browser.removeTrack(old);
    await this.browser.loadTrackList(sequence.tracks.map(track));
  }

  markCurrent() {
    for (const button of byId("sequences").querySelectorAll("button")) {
      button.toggleAttribute("aria-current", button.dataset.sequence === this.current.name);
    }
  }
}

async function show() {
  const igvIsHere = igvHasCome();
  // Its failure is shown below, once the contents are listed.
  igvIsHere.catch(() => {});
  const view = new View(await unpackedData());
  listContents(view.data, (place) => view.go(place));
  await igvIsHere;
  await view.open();
  window.igvBrowser = view.browser;
}

show().then(
  () => byId("status").remove(),
  (error) => (byId("status").textContent = `The browser cannot be shown. ${error.message || error}`),
);
