"""Makes one edit to what a file of ours shows, as a person would with an editor.

Nothing here uses bioxmlio. Each editor lists its elements, and leaves our own properties alone.
"""

import copy
import re

from lxml import etree

MARK = "zEDITEDz"
NEW_TYPE = "stem_loop"


class Gff3:
    def __init__(self, text):
        self.lines = [line.split("\t") for line in text.split("\n")]
        self.elements = [row for row in self.lines if len(row) == 9]

    def text(self):
        return "\n".join("\t".join(row) for row in self.lines)

    def name_of(self, row):
        return re.search("ID=([^;]*)", row[8])[1]

    def retype(self, row):
        row[2] = NEW_TYPE

    def rename(self, row):
        old = f"(?<=[=,]){re.escape(self.name_of(row))}(?=[,;]|$)"
        for other in self.elements:
            fields = other[8].split(";")
            is_link = [field.startswith(("ID=", "Parent=")) for field in fields]
            pairs = zip(fields, is_link, strict=True)
            other[8] = ";".join(re.sub(old, MARK, field) if yes else field for field, yes in pairs)

    def revalue(self, row, number):
        fields = row[8].split(";")
        ours = ("ID=", "Parent=", "bioxmlio:", "start_range", "end_range", "partial", "Is_circular")
        places = [n for n, field in enumerate(fields) if not field.startswith(ours)]
        if places and number % 3:
            place = places[number % len(places)]
            fields[place] = f"{fields[place].partition('=')[0]}={MARK}"
        else:
            fields.append(f"Note={MARK}")
        row[8] = ";".join(fields)

    def move(self, row):
        row[4] = str(int(row[4]) + 1)
        return int(row[4])

    def relink(self, row, parent):
        row[8] = re.sub(";Parent=[^;]*", "", row[8]) + f";Parent={self.name_of(parent)}"

    def add(self, row):
        parent = re.search(";Parent=[^;]*|$", row[8])[0]
        new = [*row[:3], "88", "89", ".", row[6], "0", f"ID=added;Name={MARK}{parent}"]
        self.lines.insert(self._place(row) + 1, new)

    def delete(self, row):
        del self.lines[self._place(row)]

    def _place(self, row):
        return next(n for n, line in enumerate(self.lines) if line is row)


class GenBank:
    def __init__(self, text):
        self.head, table, self.tail = re.split(
            r"(?s)(?<=Qualifiers\n)(.*?)(?=ORIGIN|CONTIG)", text, maxsplit=1
        )
        self.features = [[one] for one in re.findall(r"(?m)^     \S.*\n(?: {21}.*\n)*", table)]
        self.elements = self.features[1:]

    def text(self):
        return self.head + "".join(one[0] for one in self.features) + self.tail

    def name_of(self, feature):
        found = re.search(r'/ID="(.*)"', feature[0])
        return found[1] if found else ""

    def retype(self, feature):
        feature[0] = f"     {NEW_TYPE:<16}{feature[0][21:]}"

    def rename(self, feature):
        self._set(feature, "ID", MARK)

    def revalue(self, feature, number):
        keys = [key for key in re.findall(r'/(\w+)="', feature[0]) if key != "SO_type"]
        self._set(feature, keys[number % len(keys)] if keys else "note", MARK)

    def _set(self, feature, key, value):
        without = re.sub(rf' {{21}}/{key}="[^"]*"\n', "", feature[0])
        feature[0] = f'{without}{" " * 21}/{key}="{value}"\n'

    def move(self, feature):
        found = re.search(r"\.\.>?([0-9]+)", feature[0].partition("/")[0])
        end = int(found[1]) + 1
        feature[0] = f"{feature[0][: found.start(1)]}{end}{feature[0][found.end(1) :]}"
        return end

    def relink(self, feature, parent):
        self._set(parent, "ID", self.name_of(parent) or "parent")
        self._set(feature, "Parent", self.name_of(parent))

    def add(self, feature):
        self.features.append([f'{feature[0][:21]}88..89\n{" " * 21}/note="{MARK}"\n'])

    def delete(self, feature):
        feature[0] = ""


def _local(element):
    return etree.QName(element).localname


def _children(element, *names):
    return [one for one in element.iterchildren("*") if _local(one) in names]


class Nested:
    """GAME and XFF, in which a parent holds its children."""

    def __init__(self, text):
        self.root = etree.fromstring(text.encode())
        self.elements = [one for one in self.root.iter("*") if _local(one) in self.TAGS]

    def text(self):
        return etree.tostring(self.root, encoding="unicode")

    def name_of(self, element):
        return element.get("id")

    def retype(self, element):
        _children(element, "type")[0].text = NEW_TYPE

    def rename(self, element):
        element.set("id", MARK)

    def add(self, element):
        new = copy.deepcopy(element)
        for inner in [one for one in new.iter("*") if self.is_ours(one)]:
            inner.getparent().remove(inner)
        for number, inner in enumerate(one for one in new.iter("*") if _local(one) in self.TAGS):
            inner.set("id", f"{MARK}{number}")
        element.addnext(new)

    def delete(self, element):
        element.getparent().remove(element)


class Game(Nested):
    TAGS = ("annotation", "feature_set", "feature_span")

    def is_ours(self, element):
        return element.tag == "property" and "bioxmlio:" in element.findtext("type")

    def revalue(self, element, number):
        texts = _children(element, "name", "description")
        texts += [
            one.find("value") for one in _children(element, "property") if not self.is_ours(one)
        ]
        if not (texts and number % 3):
            texts = [etree.SubElement(element, "description")]
        texts[number % len(texts)].text = MARK

    def move(self, element):
        ends = element.find(".//span")
        high = max(ends, key=lambda one: int(one.text))
        # Only the first base of a start codon says anything.
        is_start = ends.getparent().getparent().findtext("type") == "start_codon"
        edited = ends.find("start") if is_start else high
        for end in ends if is_start else [edited]:
            end.text = str(int(end.text) + 1)
        return int(edited.text) if edited is high else int(edited.text) - 1

    def relink(self, element, parent):
        if self.TAGS.index(parent.tag) + 1 != self.TAGS.index(element.tag) or element in parent:
            raise LookupError
        parent.append(element)


class Xff(Nested):
    TAGS = ("feature", "strandedFeature")

    def is_ours(self, element):
        return element.get("key", "").startswith("bioxmlio:")

    def _inside(self, element, tag):
        return (
            _children(element, tag)
            or [etree.SubElement(element, element.tag.replace(_local(element), tag))]
        )[0]

    def revalue(self, element, number):
        details = self._inside(element, "details")
        texts = [one for one in details if not self.is_ours(one)]
        if not (texts and number % 3):
            texts = [etree.SubElement(details, "prop", key="note")]
        texts[number % len(texts)].text = MARK

    def move(self, element):
        span = _children(element, "location")[0][-1]
        span.set("stop", str(int(span.get("stop")) + 1))
        return int(span.get("stop"))

    def relink(self, element, parent):
        if parent in element.iter() or element.getparent().getparent() is parent:
            raise LookupError
        self._inside(parent, "featureSet").append(element)


class Chaos:
    def __init__(self, text):
        self.root = etree.fromstring(text.encode())
        self.elements = self.root.findall("feature")[1:]

    def text(self):
        return etree.tostring(self.root, encoding="unicode")

    def name_of(self, feature):
        return feature.findtext("feature_id")

    def _links(self, feature, *ends):
        links = self.root.findall("feature_relationship")
        return [one for one in links if self.name_of(feature) in map(one.findtext, ends)]

    def retype(self, feature):
        feature.find("type").text = NEW_TYPE

    def rename(self, feature):
        old = self.name_of(feature)
        for element in self.root.iter("feature_id", "uniquename", "subject_id", "object_id"):
            element.text = MARK if element.text == old else element.text

    def _is_ours(self, element):
        return element.tag == "featureprop" and element.findtext("type").startswith("bioxmlio:")

    def revalue(self, feature, number):
        texts = [
            one.find("value") for one in feature.findall("featureprop") if not self._is_ours(one)
        ]
        texts += feature.findall("name")
        if texts and number % 3:
            texts[number % len(texts)].text = MARK
        else:
            note = f"<featureprop><type>note</type><value>{MARK}</value></featureprop>"
            feature.append(etree.fromstring(note))

    def move(self, feature):
        ends = [feature.find(f"featureloc/{tag}") for tag in ("nbeg", "nend")]
        high = max(ends, key=lambda one: int(one.text))
        high.text = str(int(high.text) + 1)
        return int(high.text)

    def relink(self, feature, parent):
        (link,) = self._links(feature, "subject_id")[:1]
        if link in self._links(parent, "object_id") or len(self._links(feature, "subject_id")) > 1:
            raise LookupError
        link.find("object_id").text = self.name_of(parent)

    def add(self, feature):
        new = copy.deepcopy(feature)
        for inner in [one for one in new if self._is_ours(one) or one.tag == "uniquename"]:
            new.remove(inner)
        new.find("feature_id").text = MARK
        feature.addnext(new)
        for link in self._links(feature, "subject_id"):
            link.addnext(copy.deepcopy(link))
            link.getnext().find("subject_id").text = MARK

    def delete(self, feature):
        for element in (*self._links(feature, "subject_id", "object_id"), feature):
            self.root.remove(element)


EDITORS = {"gff3": Gff3, "genbank": GenBank, "game": Game, "xff": Xff, "chaos": Chaos}
