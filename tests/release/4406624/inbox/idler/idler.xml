<?xml version='1.0' encoding='utf-8'?>
<PLMXML xmlns="http://www.plmxml.org/Schemas/PLMXMLSchema" schemaVersion="6">
  <Product id="item0" name="Idler" productId="ID-100"/>
  <ProductRevision id="rev0" name="Idler" masterRef="#item0" revision="A"/>
  <Product id="item1" name="Plate" productId="ID-101"/>
  <ProductRevision id="rev1" name="Plate" masterRef="#item1" revision="A"/>
  <Product id="item2" name="Axle" productId="ID-102"/>
  <ProductRevision id="rev2" name="Axle" masterRef="#item2" revision="A"/>
  <Product id="item3" name="Thrust washer" productId="ID-103"/>
  <ProductRevision id="rev3" name="Thrust washer" masterRef="#item3" revision="A"/>
  <Product id="item4" name="Roller" productId="ID-104"/>
  <ProductRevision id="rev4" name="Roller" masterRef="#item4" revision="A"/>
  <Product id="item5" name="Retainer" productId="ID-105"/>
  <ProductRevision id="rev5" name="Retainer" masterRef="#item5" revision="A"/>
  <Product id="item6" name="Screw M5x12" productId="SC-0512"/>
  <ProductRevision id="rev6" name="Screw M5x12" masterRef="#item6" revision="A"/>
  <ProductView id="view" rootRefs="occ0" primaryOccurrenceRef="occ0">
    <Occurrence id="occ0" instancedRef="#rev0" occurrenceRefs="occ1 occ2 occ3 occ4 occ5 occ6 occ7"/>
    <Occurrence id="occ1" instancedRef="#rev1" parentRef="#occ0">
      <UserData id="occ1-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
    <Occurrence id="occ2" instancedRef="#rev2" parentRef="#occ0">
      <UserData id="occ2-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
    <Occurrence id="occ3" instancedRef="#rev3" parentRef="#occ0">
      <UserData id="occ3-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
    <Occurrence id="occ4" instancedRef="#rev3" parentRef="#occ0">
      <UserData id="occ4-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
    <Occurrence id="occ5" instancedRef="#rev4" parentRef="#occ0">
      <UserData id="occ5-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
    <Occurrence id="occ6" instancedRef="#rev5" parentRef="#occ0">
      <UserData id="occ6-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
    <Occurrence id="occ7" instancedRef="#rev6" parentRef="#occ0">
      <UserData id="occ7-data" type="AttributesInContext">
        <UserValue title="Quantity" value=""/>
      </UserData>
    </Occurrence>
  </ProductView>
</PLMXML>
