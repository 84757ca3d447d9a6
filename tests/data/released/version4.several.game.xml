<?xml version="1.0" encoding="UTF-8"?>
<game version="1.2">
  <seq id="one" length="93" type="dna" focus="true">
    <name>one</name>
    <residues>
CCATGAAAGTAAGTCCAGCCCTTTTAACCTTAAAAGGGCCCATGAAACCCCCTTTTAAGGGATGAAAGGCATGAAACCCTAACCATGAAATCC
</residues>
  </seq>
  <annotation id="G1">
    <name>G1</name>
    <type>gene</type>
    <gene id="G1" association="IS"><name>G1</name></gene>
    <feature_set id="G1.1">
      <name>G1.1</name>
      <type>transcript</type>
      <feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="G1.1:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
      <feature_span id="G1.1:start_codon"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
    <feature_set id="G1.2">
      <name>G1.2</name>
      <type>transcript</type>
      <feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="G1.2:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>22</start><end>29</end></span></seq_relationship></feature_span>
      <feature_span id="G1.2:start_codon"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="both">
    <name>both</name>
    <type>gene</type>
    <gene id="both" association="IS"><name>both</name></gene>
    <feature_set id="both-RA">
      <name>both-RA</name>
      <type>transcript</type>
      <property><type>trans_splicing</type><value></value></property>
      <property><type>span/both-RA:start_codon/trans_splicing</type><value></value></property>
      <feature_span id="both-RA:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>42</start><end>47</end></span></seq_relationship></feature_span>
      <feature_span id="both-RA:exon.2"><type>exon</type><seq_relationship type="query" seq="one"><span><start>38</start><end>30</end></span></seq_relationship></feature_span>
      <feature_span id="both-RA:start_codon"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>42</start><end>44</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="late">
    <name>late</name>
    <type>gene</type>
    <gene id="late" association="IS"><name>late</name></gene>
    <feature_set id="late-RA">
      <name>late-RA</name>
      <type>transcript</type>
      <property><type>trans_splicing</type><value></value></property>
      <property><type>span/late-RA:start_codon/trans_splicing</type><value></value></property>
      <feature_span id="late-RA:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="late-RA:exon.2"><type>exon</type><seq_relationship type="query" seq="one"><span><start>50</start><end>58</end></span></seq_relationship></feature_span>
      <feature_span id="late-RA:start_codon"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="bare">
    <name>bare</name>
    <type>gene</type>
    <gene id="bare" association="IS"><name>bare</name></gene>
    <feature_span id="bare:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>70</start><end>84</end></span></seq_relationship></feature_span>
    <feature_set id="bare:start_codon:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/bare:start_codon/gene</type><value>bare</value></property>
      <property><type>span/bare:start_codon:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="bare:start_codon"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>71</start><end>73</end></span></seq_relationship></feature_span>
      <feature_span id="bare:start_codon:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="one"><span><start>71</start><end>82</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="nested">
    <name>nested</name>
    <type>gene</type>
    <gene id="nested" association="IS"><name>nested</name></gene>
    <feature_set id="nested-RA">
      <name>nested-RA</name>
      <type>transcript</type>
      <feature_span id="nested-RA:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_set id="nested-exon">
        <name>nested-exon</name>
        <type>exon</type>
        <feature_span id="nested-exon:region"><type>region</type><seq_relationship type="query" seq="one"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
      </feature_set>
      <feature_span id="nested-RA:start_codon"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="short">
    <name>short</name>
    <type>gene</type>
    <gene id="short" association="IS"><name>short</name></gene>
    <feature_set id="short-RA">
      <name>short-RA</name>
      <type>transcript</type>
      <feature_span id="short-RA:exon"><type>exon</type><seq_relationship type="query" seq="one"><span><start>70</start><end>84</end></span></seq_relationship></feature_span>
      <feature_span id="short-RA:polypeptide"><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>71</start><end>73</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"one","proteins":"J0IwGg/+UAuwJ0IwGg/+UAuwQOrq+ACzG16gW/2oyAEfGELAW/2oyAEfGELAXylhXgEfGELAcux05AEfGELA"}?>
  <seq id="two" length="29" type="dna" focus="true">
    <name>two</name>
    <residues>
CCATGAAAGTAAGTCCAGCCCTTTTAACC
</residues>
  </seq>
  <annotation id="G1">
    <name>G1</name>
    <type>gene</type>
    <gene id="G1" association="IS"><name>G1</name></gene>
    <feature_set id="G1.1">
      <name>G1.1</name>
      <type>transcript</type>
      <feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="two"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="G1.1:exon"><type>exon</type><seq_relationship type="query" seq="two"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
      <feature_span id="G1.1:start_codon"><type>start_codon</type><seq_relationship type="query" seq="two"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
    <feature_set id="G1.2">
      <name>G1.2</name>
      <type>transcript</type>
      <feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="two"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="G1.2:exon"><type>exon</type><seq_relationship type="query" seq="two"><span><start>22</start><end>29</end></span></seq_relationship></feature_span>
      <feature_span id="G1.2:start_codon"><type>start_codon</type><seq_relationship type="query" seq="two"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"two","proteins":"QOrq+ACzG16gW/2oyAEfGELA"}?>
  <seq id="three" length="93" type="dna" focus="true">
    <name>three</name>
    <residues>
CCATGAAAGTAAGTCCAGCCCTTTTAACCTTAAAAGGGCCCATGAAACCCCCTTTTAAGGGATGAAAGGCATGAAACCCTAACCATGAAATCC
</residues>
  </seq>
  <seq id="merged-PA" length="4" type="aa">
    <residues>
MKPF
</residues>
  </seq>
  <seq id="both-PA" length="4" type="aa">
    <residues>
MKPF
</residues>
  </seq>
  <seq id="late-PA" length="4" type="aa">
    <residues>
MKPF
</residues>
  </seq>
  <seq id="phased-PA" length="3" type="aa">
    <residues>
MKP
</residues>
  </seq>
  <annotation id="merged">
    <name>merged</name>
    <type>gene</type>
    <gene id="merged" association="IS"><name>merged</name></gene>
    <feature_set id="merged-RA">
      <type>transcript</type>
      <property><type>bioxmlio:location</type><value>join{[0:8](+), [18:29](+)}</value></property>
      <property><type>bioxmlio:instead_of</type><value>join{[0:8](+), [0:12](+), [18:29](+)}</value></property>
      <property><type>bioxmlio:checksums</type><value>exons:d7449f56</value></property>
      <property><type>span/merged-PA/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/merged-PA/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/merged-PA/bioxmlio:checksums</type><value>/produces_seq:c64f9b4a /Name:c64f9b4a</value></property>
      <feature_span id="merged:1"><type>exon</type><seq_relationship type="query" seq="three"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="merged:2"><type>exon</type><seq_relationship type="query" seq="three"><span><start>1</start><end>12</end></span></seq_relationship></feature_span>
      <feature_span id="merged:3"><type>exon</type><seq_relationship type="query" seq="three"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
      <feature_span id="merged-PA" produces_seq="merged-PA"><type>start_codon</type><seq_relationship type="query" seq="three"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="both">
    <name>both</name>
    <type>gene</type>
    <gene id="both" association="IS"><name>both</name></gene>
    <feature_set id="both-RA">
      <type>transcript</type>
      <property><type>trans_splicing</type><value></value></property>
      <property><type>span/both-PA/trans_splicing</type><value></value></property>
      <property><type>span/both-PA/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/both-PA/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/both-PA/bioxmlio:checksums</type><value>/produces_seq:cd0232d2 /Name:cd0232d2</value></property>
      <feature_span id="both:1"><type>exon</type><seq_relationship type="query" seq="three"><span><start>3</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="both:2"><type>exon</type><seq_relationship type="query" seq="three"><span><start>38</start><end>30</end></span></seq_relationship></feature_span>
      <feature_span id="both-PA" produces_seq="both-PA"><type>start_codon</type><seq_relationship type="query" seq="three"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="late">
    <name>late</name>
    <type>gene</type>
    <gene id="late" association="IS"><name>late</name></gene>
    <feature_set id="late-RA">
      <type>transcript</type>
      <property><type>trans_splicing</type><value></value></property>
      <property><type>bioxmlio:location</type><value>join{[61:67](+), [49:58](+)}</value></property>
      <property><type>bioxmlio:instead_of</type><value>join{[49:58](+), [61:67](+)}</value></property>
      <property><type>bioxmlio:checksums</type><value>exons:334b4356</value></property>
      <property><type>span/late-PA/trans_splicing</type><value></value></property>
      <property><type>span/late-PA/bioxmlio:location</type><value>join{[61:67](+), [49:58](+)}</value></property>
      <property><type>span/late-PA/bioxmlio:instead_of</type><value>[61:&gt;67](+)</value></property>
      <property><type>span/late-PA/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/late-PA/bioxmlio:absent</type><value>stored_translation</value></property>
      <property><type>span/late-PA/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/late-PA/bioxmlio:set:translation</type><value>MKPF</value></property>
      <property><type>span/late-PA/bioxmlio:checksums</type><value>/produces_seq:acd4e8ac /stored_translation:a4dbfd1f /Name:acd4e8ac /translation:cb53ac5b</value></property>
      <feature_span id="late:1"><type>exon</type><seq_relationship type="query" seq="three"><span><start>62</start><end>67</end></span></seq_relationship></feature_span>
      <feature_span id="late:2"><type>exon</type><seq_relationship type="query" seq="three"><span><start>50</start><end>58</end></span></seq_relationship></feature_span>
      <feature_span id="late-PA" produces_seq="late-PA"><type>start_codon</type><seq_relationship type="query" seq="three"><span><start>62</start><end>64</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <annotation id="phased">
    <name>phased</name>
    <type>gene</type>
    <gene id="phased" association="IS"><name>phased</name></gene>
    <feature_set id="phased-RA">
      <type>transcript</type>
      <property><type>span/phased-PA/bioxmlio:location</type><value>[&lt;69:82](+)</value></property>
      <property><type>span/phased-PA/bioxmlio:instead_of</type><value>[70:82](+)</value></property>
      <property><type>span/phased-PA/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/phased-PA/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/phased-PA/bioxmlio:set:codon_start</type><value>2</value></property>
      <property><type>span/phased-PA/bioxmlio:checksums</type><value>/produces_seq:3b6fd853 /Name:3b6fd853 /codon_start:141b8abc</value></property>
      <feature_span id="phased:1"><type>exon</type><seq_relationship type="query" seq="three"><span><start>70</start><end>84</end></span></seq_relationship></feature_span>
      <feature_span id="phased-PA" produces_seq="phased-PA"><type>start_codon</type><seq_relationship type="query" seq="three"><span><start>71</start><end>73</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"three","proteins":"W/2oyAEfGELAhkZ5RAEfGELAkbIeaQ/+UAuwxm0AYAEfGELA"}?>
  <seq id="four" length="29" type="dna" focus="true">
    <name>four</name>
    <residues>
CCATGAAAGTAAGTCCAGCCCTTTTAACC
</residues>
  </seq>
  <seq id="G1-PA" length="4" type="aa">
    <residues>
MKPF
</residues>
  </seq>
  <annotation id="G1">
    <name>G1</name>
    <type>gene</type>
    <gene id="G1" association="IS"><name>G1</name></gene>
    <feature_set id="G1-RA">
      <type>transcript</type>
      <property><type>span/G1-PA/bioxmlio:absent</type><value>produces_seq</value></property>
      <property><type>span/G1-PA/bioxmlio:absent</type><value>Name</value></property>
      <property><type>span/G1-PA/bioxmlio:checksums</type><value>/produces_seq:d2bb5958 /Name:d2bb5958</value></property>
      <feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="four"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
      <feature_span id="G1:2"><type>exon</type><seq_relationship type="query" seq="four"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
      <feature_span id="G1-PA" produces_seq="G1-PA"><type>start_codon</type><seq_relationship type="query" seq="four"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"four","proteins":"W/2oyAEfGELA"}?>
  <seq id="chr1" length="90" type="dna" focus="true">
    <name>chr1</name>
  </seq>
  <annotation id="G1">
    <type>gene</type>
    <property><type>source</type><value>x</value></property>
    <feature_set id="G1.1">
      <type>mRNA</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/G1.1:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="G1.1:exon1"><type>exon</type><seq_relationship type="query" seq="chr1"><span><start>1</start><end>90</end></span></seq_relationship></feature_span>
    </feature_set>
    <feature_set id="G1.2">
      <type>mRNA</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/G1.2:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="G1.2:exon1"><type>exon</type><seq_relationship type="query" seq="chr1"><span><start>1</start><end>60</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"chr1"}?>
  <seq id="chr2" length="90" type="dna" focus="true">
    <name>chr2</name>
  </seq>
  <annotation id="G1">
    <type>gene</type>
    <property><type>source</type><value>x</value></property>
    <feature_set id="G1.1">
      <type>mRNA</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/G1.1:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="G1.1:exon1"><type>exon</type><seq_relationship type="query" seq="chr2"><span><start>1</start><end>90</end></span></seq_relationship></feature_span>
    </feature_set>
    <feature_set id="G1.2">
      <type>mRNA</type>
      <property><type>source</type><value>x</value></property>
      <property><type>span/G1.2:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="G1.2:exon1"><type>exon</type><seq_relationship type="query" seq="chr2"><span><start>1</start><end>60</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"chr2"}?>
  <seq id="chr3" length="306" type="dna" focus="true">
    <name>chr3</name>
  </seq>
  <annotation id="long:mRNA:gene">
    <type>gene</type>
    <property><type>bioxmlio:scaffold</type><value>true</value></property>
    <feature_set id="long:mRNA">
      <type>transcript</type>
      <property><type>bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000000</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000001</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000002</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000003</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000004</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000005</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000006</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000007</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000008</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000009</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000010</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000011</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000012</value></property>
      <property><type>span/long/db_xref</type><value>DB:000000000013</value></property>
      <property><type>span/long/source</type><value>x</value></property>
      <property><type>span/long/bioxmlio:location</type><value>join{[0:6](+), [10:16](+), [20:26](+), [30:36](+), [40:46](+), [50:56](+), [60:66](+), [70:76](+), [80:86](+), [90:96](+), [100:106](+), [110:116](+), [120:126](+), [130:136](+), [140:146](+), [150:156](+), [160:166](+), [170:176](+), [180:186](+), [190:196](+), [200:206](+), [210:216](+), [220:226](+), [230:236](+), [240:246](+), [250:256](+), [260:266](+), [270:276](+), [280:286](+), [290:296](+), [300:306](+)}</value></property>
      <property><type>span/long/bioxmlio:instead_of</type><value>join{[0:6](+), [10:16](+), [20:26](+), [30:36](+), [40:46](+), [50:56](+), [60:66](+), [70:76](+), [80:86](+), [90:96](+), [100:106](+), [110:116](+), [120:126](+), [130:136](+), [140:146](+), [150:156](+), [160:166](+), [170:176](+), [180:186](+), [190:196](+), [200:206](+), [210:216](+), [220:226](+), [230:236](+), [240:246](+), [250:256](+), [260:266](+), [270:276](+), [280:286](+), [290:296](+), [300:&gt;306](+)}</value></property>
      <property><type>span/long/bioxmlio:absent</type><value>codon_start</value></property>
      <property><type>span/long/bioxmlio:checksums</type><value>/codon_start:141b8abc exons:2ceade7c</value></property>
      <property><type>span/long:mRNA:exon1/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon2/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon3/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon4/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon5/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon6/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon7/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon8/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon9/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon10/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon11/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon12/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon13/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon14/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon15/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon16/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon17/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon18/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon19/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon20/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon21/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon22/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon23/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon24/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon25/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon26/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon27/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon28/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon29/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon30/bioxmlio:scaffold</type><value>true</value></property>
      <property><type>span/long:mRNA:exon31/bioxmlio:scaffold</type><value>true</value></property>
      <feature_span id="long"><type>start_codon</type><seq_relationship type="query" seq="chr3"><span><start>1</start><end>3</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon1"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>1</start><end>6</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon2"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>11</start><end>16</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon3"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>21</start><end>26</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon4"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>31</start><end>36</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon5"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>41</start><end>46</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon6"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>51</start><end>56</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon7"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>61</start><end>66</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon8"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>71</start><end>76</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon9"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>81</start><end>86</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon10"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>91</start><end>96</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon11"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>101</start><end>106</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon12"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>111</start><end>116</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon13"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>121</start><end>126</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon14"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>131</start><end>136</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon15"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>141</start><end>146</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon16"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>151</start><end>156</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon17"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>161</start><end>166</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon18"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>171</start><end>176</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon19"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>181</start><end>186</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon20"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>191</start><end>196</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon21"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>201</start><end>206</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon22"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>211</start><end>216</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon23"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>221</start><end>226</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon24"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>231</start><end>236</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon25"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>241</start><end>246</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon26"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>251</start><end>256</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon27"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>261</start><end>266</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon28"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>271</start><end>276</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon29"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>281</start><end>286</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon30"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>291</start><end>296</end></span></seq_relationship></feature_span>
      <feature_span id="long:mRNA:exon31"><type>exon</type><seq_relationship type="query" seq="chr3"><span><start>301</start><end>306</end></span></seq_relationship></feature_span>
    </feature_set>
  </annotation>
  <?bioxmlio {"version":4,"for":"chr3"}?>
</game>
