<?xml version="1.0" encoding="UTF-8"?>
<chaos>
  <feature>
    <feature_id>ring.1</feature_id>
    <uniquename>ring.1</uniquename>
    <type>region</type>
    <name>ring</name>
    <feature_dbxref><dbxrefstr>ExampleDB:R1</dbxrefstr></feature_dbxref>
    <featureprop><type>description</type><value>A made-up plasmid with each kind of location</value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <residues>ATGGCCAAAGGGTTTCCCAAATGATGGCCAAAGGGTTTCCCAAATGACCCGGGTTTAAAC</residues>
    <seqlen>60</seqlen>
  </feature>
  <feature>
    <feature_id>source</feature_id>
    <uniquename>source</uniquename>
    <type>source</type>
    <featureprop><type>organism</type><value>Exemplum fictum</value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>0</nbeg><nend>60</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:5c420001</value><rank>1</rank></featureprop>
  </feature>
  <feature>
    <feature_id>gene-a</feature_id>
    <uniquename>gene-a</uniquename>
    <type>gene</type>
    <featureprop><type>locus_tag</type><value>a</value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>0</nbeg><nend>40</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:c7d05e86</value><rank>1</rank></featureprop>
  </feature>
  <feature>
    <feature_id>gene</feature_id>
    <uniquename>gene</uniquename>
    <type>gene</type>
    <featureprop><type>pseudo</type><value></value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>0</nbeg><nend>60</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:location</type><value>join{[51:60](+), [0:6](+)}</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:instead_of</type><value>[0:60](+)</value><rank>1</rank></featureprop>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>2</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:56e23d01</value><rank>3</rank></featureprop>
  </feature>
  <feature>
    <feature_id>mRNA-a</feature_id>
    <uniquename>mRNA-a</uniquename>
    <type>mRNA</type>
    <featureprop><type>locus_tag</type><value>a</value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>0</nbeg><nend>40</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:08395560 parents:c7d05e86</value><rank>1</rank></featureprop>
  </feature>
  <feature_relationship><subject_id>mRNA-a</subject_id><object_id>gene-a</object_id><type>part_of</type></feature_relationship>
  <feature>
    <feature_id>mRNA-a:exon1</feature_id>
    <uniquename>mRNA-a:exon1</uniquename>
    <type>exon</type>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>0</nbeg><nend>10</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:scaffold</type><value>true</value><rank>0</rank></featureprop>
  </feature>
  <feature_relationship><subject_id>mRNA-a:exon1</subject_id><object_id>mRNA-a</object_id><type>part_of</type><rank>1</rank></feature_relationship>
  <feature>
    <feature_id>mRNA-a:exon2</feature_id>
    <uniquename>mRNA-a:exon2</uniquename>
    <type>exon</type>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>20</nbeg><nend>40</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:scaffold</type><value>true</value><rank>0</rank></featureprop>
  </feature>
  <feature_relationship><subject_id>mRNA-a:exon2</subject_id><object_id>mRNA-a</object_id><type>part_of</type><rank>2</rank></feature_relationship>
  <feature>
    <feature_id>CDS-a</feature_id>
    <uniquename>CDS-a</uniquename>
    <type>polypeptide</type>
    <featureprop><type>locus_tag</type><value>a</value><rank>0</rank></featureprop>
    <featureprop><type>EC_number</type><value>1.1.1.1</value><rank>0</rank></featureprop>
    <featureprop><type>note</type><value>a; b = 50%</value><rank>0</rank></featureprop>
    <featureprop><type>translation</type><value>MAKDDGQ</value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>0</nbeg><nend>31</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <residues>MAKDDGQ</residues>
    <seqlen>7</seqlen>
    <featureprop><type>bioxmlio:location</type><value>join{[0:10](+), [20:31](+)}</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:instead_of</type><value>join{[0:10](+), [20:&gt;31](+)}</value><rank>1</rank></featureprop>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>2</rank></featureprop>
    <featureprop><type>bioxmlio:absent</type><value>codon_start</value><rank>3</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:9ae18136 /codon_start:141b8abc parents:08395560</value><rank>4</rank></featureprop>
  </feature>
  <feature_relationship><subject_id>CDS-a</subject_id><object_id>mRNA-a</object_id><type>derives_from</type></feature_relationship>
  <feature>
    <feature_id>CDS:mRNA</feature_id>
    <uniquename>CDS:mRNA</uniquename>
    <type>mRNA</type>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>50</nbeg><nend>40</nend><strand>-1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:scaffold</type><value>true</value><rank>0</rank></featureprop>
  </feature>
  <feature>
    <feature_id>CDS:mRNA:exon1</feature_id>
    <uniquename>CDS:mRNA:exon1</uniquename>
    <type>exon</type>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>50</nbeg><nend>40</nend><strand>-1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:scaffold</type><value>true</value><rank>0</rank></featureprop>
  </feature>
  <feature_relationship><subject_id>CDS:mRNA:exon1</subject_id><object_id>CDS:mRNA</object_id><type>part_of</type><rank>1</rank></feature_relationship>
  <feature>
    <feature_id>CDS</feature_id>
    <uniquename>CDS</uniquename>
    <type>polypeptide</type>
    <featureprop><type>codon_start</type><value>2</value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>50</nbeg><nend>40</nend><strand>-1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:absent</type><value>translation</value><rank>1</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:216dd07d /translation:89412d48</value><rank>2</rank></featureprop>
  </feature>
  <feature_relationship><subject_id>CDS</subject_id><object_id>CDS:mRNA</object_id><type>derives_from</type></feature_relationship>
  <feature>
    <feature_id>misc_feature</feature_id>
    <uniquename>misc_feature</uniquename>
    <type>misc_feature</type>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>10</nbeg><nend>45</nend><strand>0</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:location</type><value>order{[40:45](-), [10:15](+)}</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:instead_of</type><value>[10:45](+)</value><rank>1</rank></featureprop>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>2</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:38b64dc2</value><rank>3</rank></featureprop>
  </feature>
  <feature>
    <feature_id>variation</feature_id>
    <uniquename>variation</uniquename>
    <type>variation</type>
    <featureprop><type>replace</type><value></value><rank>0</rank></featureprop>
    <organismstr>Exemplum fictum Examples.</organismstr>
    <featureloc><srcfeature_id>ring.1</srcfeature_id><nbeg>7</nbeg><nend>7</nend><strand>1</strand><locgroup>0</locgroup><rank>0</rank></featureloc>
    <featureprop><type>bioxmlio:absent</type><value>ID</value><rank>0</rank></featureprop>
    <featureprop><type>bioxmlio:checksums</type><value>/ID:964a5ba6</value><rank>1</rank></featureprop>
  </feature>
  <?bioxmlio {"version":4,"for":"ring.1","annotations":{"topology":"circular","data_file_division":"SYN","date":"01-JAN-2000","accessions":["ring"],"sequence_version":1,"keywords":["example"],"source":"Exemplum fictum","taxonomy":[],"references":[{"bioxmlio:is":"Reference","value":{"location":["[0:60]"],"authors":"","consrtm":"","title":"Direct Submission","journal":"","medline_id":"","pubmed_id":"","comment":""}}]},"checksums":{"topology":"25cbfc4f"},"proteins":"qDTW/gkyYpgA"}?>
</chaos>
