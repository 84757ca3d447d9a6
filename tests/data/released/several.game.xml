<game>
<seq id="one" focus="true"><residues>CCATGAAAGTAAGTCCAGCCCTTTTAACCTTAAAAGGGCCCATGAAACCCCCTTTTAAGGGATGAAAGGCATGAAACCCTAACCATGAAATCC</residues></seq>
<annotation id="G1"><name>G1</name><type>gene</type>
<feature_set id="G1.1"><name>G1.1</name><type>transcript</type>
<feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
</feature_set>
<feature_set id="G1.2"><name>G1.2</name><type>transcript</type>
<feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>22</start><end>29</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
<annotation id="both"><name>both</name><type>gene</type>
<feature_set id="both-RA"><name>both-RA</name><type>transcript</type>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>42</start><end>47</end></span></seq_relationship></feature_span>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>38</start><end>30</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>42</start><end>44</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
<annotation id="late"><name>late</name><type>gene</type>
<feature_set id="late-RA"><name>late-RA</name><type>transcript</type>
<property><type>trans_splicing</type><value></value></property>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>50</start><end>58</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
<annotation id="bare"><name>bare</name><type>gene</type>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>70</start><end>84</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>71</start><end>73</end></span></seq_relationship></feature_span>
</annotation>
<annotation id="nested"><name>nested</name><type>gene</type>
<feature_set id="nested-RA"><name>nested-RA</name><type>transcript</type>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
<feature_set id="nested-exon"><name>nested-exon</name><type>exon</type>
<feature_span ><type>region</type><seq_relationship type="query" seq="one"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
</feature_set>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="one"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
<annotation id="short"><name>short</name><type>gene</type>
<feature_set id="short-RA"><name>short-RA</name><type>transcript</type>
<feature_span ><type>exon</type><seq_relationship type="query" seq="one"><span><start>70</start><end>84</end></span></seq_relationship></feature_span>
<feature_span ><type>polypeptide</type><seq_relationship type="query" seq="one"><span><start>71</start><end>79</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
<seq id="two" focus="true"><residues>CCATGAAAGTAAGTCCAGCCCTTTTAACC</residues></seq>
<annotation id="G1"><name>G1</name><type>gene</type>
<feature_set id="G1.1"><name>G1.1</name><type>transcript</type>
<feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="two"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
<feature_span ><type>exon</type><seq_relationship type="query" seq="two"><span><start>19</start><end>29</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="two"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
</feature_set>
<feature_set id="G1.2"><name>G1.2</name><type>transcript</type>
<feature_span id="G1:1"><type>exon</type><seq_relationship type="query" seq="two"><span><start>1</start><end>8</end></span></seq_relationship></feature_span>
<feature_span ><type>exon</type><seq_relationship type="query" seq="two"><span><start>22</start><end>29</end></span></seq_relationship></feature_span>
<feature_span ><type>start_codon</type><seq_relationship type="query" seq="two"><span><start>3</start><end>5</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
</game>
