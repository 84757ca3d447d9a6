// Unpacks the data of the page, and hands it to igv.js.

const SECONDS_FOR_IGV = 4;
const POPUP_MARGIN = 8;
const NO_IGV =
  "Connect to the internet and reload, or make the page again with --igv-js FILE, which puts a " +
  "copy of igv.js inside it.";

async function unpackedData() {
  const packed = atob(byId("data").textContent);
  const bytes = new Uint8Array(packed.length);
  for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Gives each gene its features, which are in the first track of its sequence.
function linkGenes(genes, sequencesByName) {
  for (const gene of genes) {
    const { features } = sequencesByName.get(gene.chr).tracks[0];
    gene.features = gene.rows.map((row) => features[row]);
    gene.contradicted = gene.features.some((feature) => feature.contradicted);
  }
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

// igv.js takes 2L and chr2L, or Chr1 and chr1, for one sequence, and has no setting against that.
function forgetAliases(genome) {
  genome.chromAlias = undefined;
  genome.getAliasRecord = async () => undefined;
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
    this.byName = new Map(data.sequences.map((sequence) => [sequence.name, sequence]));
    linkGenes(data.genes, this.byName);
    this.found = new Set();
    this.ready = Promise.resolve();
    this.go = this.go.bind(this);
  }

  async open() {
    const view = this.viewInAddress() ?? this.firstView();
    this.browser = await igv.createBrowser(byId("browser"), {
      reference: reference(this.data.sequences),
      // The true view follows once the aliases are gone.
      locus: `${view[0].chr}:1-1`,
      flanking: 0,
      showChromosomeWidget: true,
      showSampleNameButton: false,
      // Each of these would ask a server.
      loadDefaultGenomes: false,
      search: false,
      queryParametersSupported: false,
    });
    forgetAliases(this.browser.genome);
    this.root = byId("browser").shadowRoot;
    this.root.append(byId("for-igv").content);
    keepPopupsOnScreen(this.root);
    this.nameChromosomesInMenu();
    this.goToLocus = this.browser.search.bind(this.browser);
    this.browser.search = (text) => this.search(text.trim());
    await this.go({ view });
    this.browser.on("locuschange", () => this.follow());
    window.addEventListener("hashchange", () => {
      const wanted = this.viewInAddress();
      if (wanted) this.go({ view: wanted });
    });
  }

  nameChromosomesInMenu() {
    for (const option of this.root.querySelectorAll(".igv-chromosome-select-widget-container option")) {
      const chromosome = this.byName.get(option.value)?.chromosome;
      if (chromosome) option.textContent = `${option.value} (${chromosome.title})`;
    }
  }

  firstView() {
    const { sequences, genes, locus } = this.data;
    const stated = viewOf(locus, sequences);
    if (stated || genes.length) return stated ?? around(genes[0]);
    return [wholeOf(sequences.find(({ tracks }) => tracks.length) ?? sequences[0])];
  }

  viewInAddress() {
    return viewOf(location.hash.slice(1), this.data.sequences);
  }

  locus({ chr, start, end }) {
    return placeText({ chr, start, end: Math.min(end, this.byName.get(chr).length) });
  }

  // Shows the view of a choice, and marks its features.
  async go({ view, features = [], gene }) {
    if (!this.goToLocus) return;
    byId("found").textContent = view[0].note ?? "";
    for (const popup of this.root.querySelectorAll(".igv-ui-popover")) popup.style.display = "none";
    this.found = new Set(features);
    markGeneInList(gene, this.go);
    await this.goToLocus(view.map((place) => this.locus(place)).join(" "));
    await this.follow();
    const ruler = this.root.querySelector("[data-track-type=ruler]");
    if (features.length) scrollToFeature(features[0], this.tracks(), ruler);
  }

  // The answer is always true, for igv.js would else show a message of its own.
  async search(text) {
    if (!text) return true;
    const { choice, message, choices = [] } = lookUp(text, this.data, this.current);
    if (choice) await this.go(choice);
    else offer(message, choices, this.go);
    return true;
  }

  follow() {
    const frames = this.browser.referenceFrameList;
    history.replaceState(null, "", `#${frames.map((frame) => this.locus(frame)).join("+")}`);
    this.ready = this.ready.then(() => this.showTracksOf(this.byName.get(frames[0].chr)));
    return this.ready;
  }

  tracks() {
    return this.browser.findTracks("type", "annotation");
  }

  async showTracksOf(sequence) {
    if (sequence === this.current) return;
    this.current = sequence;
    markSequenceInList(sequence.name);
    for (const old of this.tracks()) this.browser.removeTrack(old);
    await this.browser.loadTrackList(sequence.tracks.map(trackSettings));
    for (const track of this.tracks()) {
      highlightFound(track, (feature) => this.found.has(feature));
      showStrands(track);
      alignAcrossOrigin(track);
      redraw(track);
    }
  }
}

async function show() {
  const igvIsHere = igvHasCome();
  // Its failure is shown below, once the contents are listed.
  igvIsHere.catch(() => {});
  const view = new View(await unpackedData());
  summarize(view.data, view.go);
  listContents(view.data, view.go);
  await igvIsHere;
  await view.open();
  window.igvBrowser = view.browser;
}

show().then(
  () => byId("status").remove(),
  (error) => (byId("status").textContent = `The browser cannot be shown. ${error.message || error}`),
);
