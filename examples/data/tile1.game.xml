<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up genes on a random sequence. -->
<game version="1.2">
  <seq id="tile1" length="3000" focus="true">
    <name>tile1</name>
    <description>An example region with two genes</description>
    <organism>Exemplum fictum</organism>
    <residues>
      GCTAAAGACAATTACATAACATACACGTCAGCACGAAACTTGTTGGCCCAGTGTGAATCG
      CTTAAGGGTTAAGTAAGTGTGATGCATACGCCTTTACTTGCTGTGTCCACCCCATCGGAC
      TGGCATTTTTATTACACTCAGAAACAGAACTCGGGTAATTTTGACAGGTCACGCAGAGGC
      GCGCCCTCCTGAAGTGCGTGGACACTCGCTATGAATCTCTGATTTACCCACTCTGCCAAA
      CTCCAGCGCGGTCAGTTCCATCACCCTAAGTAACCGAATAATGCGTTCGCTCTATTGACT
      ACGACGCGCTCATTCCCTTGTCGGAGAGTTATGGAACAAGGACGCTGTCTGAGACTAGAA
      GACAGATAGTGCACACGACCGGCGTCGGAGAAACTCTATTTGCCGCCTGACAAGTCAATG
      CGATCCGTAGGGGCAGCGCAGTATGCCAAGACTATAGGCATTAACTACCGTCCGCCCCCT
      TGCAAATGCTCGCGTAGCATCTTAGTTGCGCACAAGTAAGAGTTTGAGTCACTCCAGAGT
      AGAGCGTGATATTAGTGTGGACGTCGATATCGCCCAGCAGCACTTTTCCGAGGCTGGTTG
      CCTTAGACGGCGCTCTGCTTTTAGGAGTACGAGAAACGTGCTGTTCTACGGCCTTCGCTA
      GCTGGGTATTATGCATGATGTCACTTACGATAAACGTAATCTAGTGGCTCCATGAACTTA
      GCTGCTAGTGTCAGACTCGCCTCGGATCCTTACTACACTAACTTGAACGCCTAGTGGTCA
      AAGAGTACTGGTAATCGTCGGTATCTATATAAGCAGGGGAGGGGAAACATTTGTTCTCAG
      CCGGTGACTCCTAATGCTAAGACATTTCCCTTCAGGGGGGGCTCCCCCGCGATGCCATAA
      ATCTGAGCAACCAGCTGAAGCAGGCACGACAGTGCGACATTATATCACTGTGGTAGGTTA
      GCTTCATCTAATGTCCAACTAGCCGGCCAATTCGCATGATACCTCTCCATCTGACCCAAG
      ATTGTGCTTGTTCAATTCTTCTTAACGTGATAACAGAATCAAACCTGCCAGGCGGTCGTC
      GCGGACCTCGGTCGAAGTACCGGGCTTGTCCGACTTCTCGGTGTCCTACGCAAAACGCCT
      AAGGCTTTATCGGACGAGCTCCACGCTAGCTGGACTTTCCTCAGTCCCATGTTTAGAAAC
      TTACCGTATGCGCGCTCCTGCTATCGCTACCAAAACGCAAACAAAAGCATACCCAAAAGT
      ACACGGGTGAGGGAGGTGATATAGTACAGCTACGAAGTATCTGGCGCCTCAATAGGATTA
      TAGCGGTCTCTCAGGCTGCTTGCCGTCCGGCCCGGCCGCGACACTCCGGTGCAAGCTTAA
      TTCGTACGTACTTCCCATTGGATCTCGTTTATCGATTAAGCCCGATCTAGGTTCCTAGAG
      GTTAAATTGGACGTCTTCCCACTCCGTTGCTGCGTGTCTAGGCGGTTTAGCGTAAGCGAC
      CACCTGGTACTGGCGGGTCGGTCGACGAGGAACTACTTCGCGCCTATGTGTGGGGGTAAT
      ACTTAACCTCGGAAAAGGTTGCCCTGTGGCGCGCAACATCCATAAAGAAGGCAGAAAGCA
      AACAGGAGAGACGAGCTCGTCAAGGTGAGAGCCTATATCGTGAGTCGACATGGTTACCTT
      GTAGGTTCTGAGGCAAAATCGAGTATATATCGACGACTCAGACGGACCCAAGAAGACCAT
      CTGGTCCCCACGGGTCCATGAGTACGAGGAAACTCGGTATCGAGCCTAAAAGTTATAAGG
      CATCTCGCCCAGGAAAGTAACGACGTATGGGTAGTTCTCCATCACCAGCTATAATGGCTA
      GCGCACTCTCGTTCCAGGGCGTAGTTACACTGAGCGTGCCATGTCAGCATGCTAGCGTAT
      CGCCCCCCAATGCCCCGCAATAGGGTAATTCGCCGACGAGTAAGCGTAGATTACACACCC
      AGGAAACGATCTAGACAGATTGAAATCCCCTTCATTATAGGTCGTGTAGCGCTAGACAGT
      CACCTTTAAAGGAAGAATCAGAGGCAAGATCTACGTGGCAGTCTCGTGTTGACGCCTTAG
      CCGGTGGCGAACAGTATTGACCTGGCCGATGCTAATATTCTGATTTGGGGTTGATTTGCG
      ATGGAAGGCTTACCGCAGCAAGATGAAGCGCGATCGCGCTACAGGCTGCAGTCACAACAC
      AGCGCAACTACTCCACGGAGCTCCCCTCGTCCCCGGAGGTCGCGGAAGATCGTCGCATGC
      GTGACTTACTTTAGATATCAGTAGTGAGTGTAATGCTCTGGCTAGAGCCCACGCTTCCGG
      CTTCGTCCTCGTGCTCCAAGTACGATACCGCAAGGCAGACGCTGGTTCGCAGGTATCTGA
      CGAGCATACTCGCTAGCCTGTGAAGAACAAGCGATTCGAGTTGTACTCTCAGCCCGCACG
      GTACGCCTTCCATCGGCCCGATCCTTCAGAGTCAAGGCAGAATAACTAGCCTAAAACAAA
      CTCATGCACAGCTGTTCACATGGTTTACGCTGTTGAATTGCCCAGTTACCCCTGGCCCGC
      TGCTACTGGATCGGTCCACTAAGATAGACTCCTGGTATCGAGCCCCCAAAGCTCAAGGCT
      TAGTTCGGCAGCAATTAGTTGTGCCCCGCCGAAGTAACGCACTGCACCTACAGGACAATT
      ATGGAAAATGGGACGTTTGAACTTCTTCAGGCGCACCGTGTTGGAGTGCACTACCGTGAG
      GCAACTAGGCCAGGGCGTGAGGTGCCGCCCATTTTGCACGGGGACACGGTGTATGCGGAC
      GCACATTCGACCACAAAGCACGAGACGGATTGCATAAGTTGTAAGGATGCAACCCAGGTG
      CGCGTAGTGGGCGATAGCCTAACAACCGGCCCAGCTTCGTTCGAAAATGACTTTCAGAGT
      CCGCGTGGTCCTGCGGAGATCCGTCACGATCTCGAACACGCGACTTATGTGACCAACCTA
    </residues>
  </seq>
  <map_position type="tile" seq="tile1">
    <arm>2R</arm>
    <span><start>10001</start><end>13000</end></span>
  </map_position>
  <annotation id="lantern">
    <name>lantern</name>
    <type>gene</type>
    <synonym>ltn</synonym>
    <dbxref><xref_db>ExampleDB</xref_db><db_xref_id>G0001</db_xref_id></dbxref>
    <comment internal="false">
      <text>Isoform B skips the middle exon.</text>
      <date timestamp="1041379200000">Wed Jan 01 00:00:00 GMT 2003</date>
    </comment>
    <feature_set id="lantern-RA">
      <name>lantern-RA</name>
      <type>transcript</type>
      <feature_span produces_seq="lantern-PA">
        <type>start_codon</type>
        <seq_relationship type="query" seq="tile1"><span><start>1740</start><end>1738</end></span></seq_relationship>
      </feature_span>
      <feature_span id="lantern:1">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>1800</start><end>1501</end></span></seq_relationship>
      </feature_span>
      <feature_span id="lantern:2">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>1220</start><end>1101</end></span></seq_relationship>
      </feature_span>
      <feature_span id="lantern:3">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>700</start><end>301</end></span></seq_relationship>
      </feature_span>
    </feature_set>
    <feature_set id="lantern-RB">
      <name>lantern-RB</name>
      <type>transcript</type>
      <feature_span produces_seq="lantern-PB">
        <type>start_codon</type>
        <seq_relationship type="query" seq="tile1"><span><start>1740</start><end>1738</end></span></seq_relationship>
      </feature_span>
      <feature_span id="lantern:1">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>1800</start><end>1501</end></span></seq_relationship>
      </feature_span>
      <feature_span id="lantern:3">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>700</start><end>301</end></span></seq_relationship>
      </feature_span>
    </feature_set>
  </annotation>
  <annotation id="wick">
    <name>wick</name>
    <type>gene</type>
    <property><type>cyto_range</type><value>42A1-42A2</value></property>
    <feature_set id="wick-RA">
      <name>wick-RA</name>
      <type>transcript</type>
      <feature_span produces_seq="wick-PA">
        <type>start_codon</type>
        <seq_relationship type="query" seq="tile1"><span><start>2161</start><end>2163</end></span></seq_relationship>
      </feature_span>
      <feature_span id="wick:1">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>2101</start><end>2300</end></span></seq_relationship>
      </feature_span>
      <feature_span id="wick:2">
        <type>exon</type>
        <seq_relationship type="query" seq="tile1"><span><start>2501</start><end>2850</end></span></seq_relationship>
      </feature_span>
    </feature_set>
  </annotation>
  <seq id="lantern-PA" length="199" type="aa">
    <residues>
      MVFLGPSESSIYTRFCLRTYKVTMSTHDIGSHLDELVSPVCFLPSLWMLRATGQPFPRLS
      ITPTHRREVVPRRPTRQYQVQERAYGKFLNMGLRKVQLAWSSSDKALGVLRRTPRSRTSP
      ITFIVSDIMHNTQLAKAVEQHVSRTPKSRAPSKATSLGKVLLGDIDVHTNITLYSGVTQT
      LTCAQLRCYASICKGADGS
    </residues>
  </seq>
  <seq id="lantern-PB" length="159" type="aa">
    <residues>
      MVFLGPSESSIYTRFCLRTYKVTMSTHDIGSHLDELVSPVCFLPSLWMLRATGQPFPRLS
      ITPTHRREVVPRRPTRQYQVITFIVSDIMHNTQLAKAVEQHVSRTPKSRAPSKATSLGKV
      LLGDIDVHTNITLYSGVTQTLTCAQLRCYASICKGADGS
    </residues>
  </seq>
  <seq id="wick-PA" length="119" type="aa">
    <residues>
      MEGLPQQDEARSRYRLQSQHSATTPRSSPRPRRSRKIVACVTYFRYQITSLKQTHAQLFT
      WFTLLNCPVTPGPLLLDRSTKIDSWYRAPKAQGLVRQQLVVPRRSNALHLQDNYGKWDV
    </residues>
  </seq>
  <seq id="EST0001" length="420" type="cdna">
    <description>An EST of isoform A</description>
  </seq>
  <computational_analysis>
    <program>sim4</program>
    <database>example_ESTs</database>
    <result_set id="hit1">
      <name>EST0001</name>
      <result_span id="hit1:1">
        <score>100</score>
        <seq_relationship type="query" seq="tile1"><span><start>1800</start><end>1501</end></span></seq_relationship>
        <seq_relationship type="subject" seq="EST0001"><span><start>1</start><end>300</end></span></seq_relationship>
      </result_span>
      <result_span id="hit1:2">
        <score>98.5</score>
        <seq_relationship type="query" seq="tile1"><span><start>1220</start><end>1101</end></span></seq_relationship>
        <seq_relationship type="subject" seq="EST0001"><span><start>301</start><end>420</end></span></seq_relationship>
      </result_span>
    </result_set>
  </computational_analysis>
</game>
