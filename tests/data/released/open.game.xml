<game>
<seq id="s" focus="true"><residues>CCCCCATGAAACCCTTTGG</residues></seq>
<annotation id="g"><name>g</name><type>gene</type>
<feature_set id="t"><name>g-RA</name><type>transcript</type>
<property><type>missing_stop_codon</type><value>true</value></property>
<feature_span><type>start_codon</type><seq_relationship type="query" seq="s"><span><start>6</start><end>8</end></span></seq_relationship></feature_span>
<feature_span><type>exon</type><seq_relationship type="query" seq="s"><span><start>2</start><end>19</end></span></seq_relationship></feature_span>
</feature_set>
</annotation>
</game>
