<?xml version="1.0" encoding="UTF-8"?>
<chaos>
  <chaos_metadata>
    <chaos_version>1</chaos_version>
    <chaos_flavour>standard</chaos_flavour>
    <focus_feature_id>wick</focus_feature_id>
    <feature_unique_key>feature_id</feature_unique_key>
    <equiv_chado_release>chado_1_01</equiv_chado_release>
    <sequence_ontology_revision>1.29</sequence_ontology_revision>
    <dsn>dbi:Pg:lamps</dsn>
    <dbname>lamps</dbname>
    <prog_args>--gene wick</prog_args>
    <export_unixtime>1100000000</export_unixtime>
    <export_localtime>Tue Nov 9 11:33:20 2004</export_localtime>
    <export_host>localhost</export_host>
    <export_user>curator1</export_user>
    <export_perl5lib>lib</export_perl5lib>
    <export_program>dump-genes</export_program>
    <export_module_cvs_id>1.7</export_module_cvs_id>
  </chaos_metadata>
  <feature>
    <feature_id>tile</feature_id><name>Lantern tile</name><uniquename>tile.1</uniquename><type>contig</type>
    <residues>CCGTTACGGAATGGCTAAAGTAAGTCCCTTTCAGGGTTGCTAACCGGATTACAGCTTGAC</residues>
    <md5checksum>b70003e86c539f8e912d80afca7b33d3</md5checksum>
    <organismstr>Lucerna ficta</organismstr><seqlen>60</seqlen>
  </feature>
  <feature><feature_id>est</feature_id><uniquename>est.1</uniquename><type>EST</type><seqlen>80</seqlen></feature>
  <feature>
    <feature_id>wick</feature_id><dbxrefstr>LampDB:G0001</dbxrefstr><name>wck</name><uniquename>wick locus</uniquename><type>gene</type>
    <featureprop><type>comment</type><value>said second</value><rank>1</rank></featureprop>
    <featureprop><type>comment</type><value>said first</value><rank>0</rank></featureprop>
    <featureloc><nbeg>4</nbeg><nend>50</nend><strand>1</strand><srcfeature_id>tile</srcfeature_id></featureloc>
    <featureloc><nbeg>146</nbeg><nend>100</nend><strand>-1</strand><srcfeature_id>old tile</srcfeature_id><locgroup>1</locgroup></featureloc>
    <feature_dbxref><dbxrefstr>NameDB:N0001</dbxrefstr></feature_dbxref>
    <feature_cvterm><cvterm><dbxrefstr>GO:0008218</dbxrefstr></cvterm></feature_cvterm>
  </feature>
  <feature>
    <feature_id>wick-RA</feature_id><uniquename>wick A</uniquename><type>mRNA</type>
  </feature>
  <feature>
    <feature_id>second</feature_id><uniquename>second exon</uniquename><type>exon</type>
    <md5checksum>0123456789abcdef0123456789abcdef</md5checksum>
    <featureloc><nbeg>19</nbeg><nend>4</nend><strand>-1</strand><srcfeature_id>tile</srcfeature_id></featureloc>
  </feature>
  <feature>
    <feature_id>first</feature_id><uniquename>first exon</uniquename><type>exon</type>
    <featureloc><nbeg>34</nbeg><nend>50</nend><strand>1</strand><srcfeature_id>tile</srcfeature_id></featureloc>
  </feature>
  <feature>
    <feature_id>site</feature_id><uniquename>a site</uniquename><type>insertion_site</type>
    <featureloc><nbeg>55</nbeg><nend>55</nend><strand>-1</strand><srcfeature_id>tile</srcfeature_id></featureloc>
  </feature>
  <feature>
    <feature_id>hit</feature_id><uniquename>a hit</uniquename><type>match</type>
    <featureloc><nbeg>4</nbeg><nend>12</nend><strand>1</strand><srcfeature_id>tile</srcfeature_id><rank>0</rank></featureloc>
    <featureloc><nbeg>1</nbeg><nend>9</nend><strand>1</strand><srcfeature_id>est</srcfeature_id><rank>1</rank></featureloc>
    <featureloc><nbeg>20</nbeg><nend>28</nend><strand>1</strand><srcfeature_id>another est</srcfeature_id><rank>2</rank></featureloc>
    <is_analysis>1</is_analysis>
  </feature>
  <feature_relationship><subject_id>wick-RA</subject_id><object_id>wick</object_id><type>part_of</type></feature_relationship>
  <feature_relationship><subject_id>second</subject_id><object_id>wick-RA</object_id><type>part_of</type><rank>3</rank></feature_relationship>
  <feature_relationship><subject_id>first</subject_id><object_id>wick-RA</object_id><type>part_of</type><rank>2</rank></feature_relationship>
  <feature_relationship><subject_id>hit</subject_id><object_id>wick-RA</object_id><type>evidence_for</type></feature_relationship>
</chaos>
