<?xml version='1.0' encoding='UTF-8'?>
<WorkInstructions format="1" product="Clamp" revision="" language="en">
  <Station id="S2" name="Bolting" operators="1" time="23.2" estimated="true">
    <Note>The times marked as estimated have not been confirmed.</Note>
    <PickList>
      <Item name="Label plate" partNumber="CL-304" count="1" steps="70" item="5" shortName="Label plate">
        <PartRef ref="label-plate-1"/>
      </Item>
    </PickList>
    <Tools>
      <Tool estimated="false">feeler gauge</Tool>
    </Tools>
    <Arrives workpiece="main" station="S1">Main assembly, from station S1</Arrives>
    <Instruction steps="70" count="1" time="3.2" estimated="true" kind="fit" side="top">
      <Text>Fit Label plate [5] to Base [1].</Text>
      <Picture href="../pictures/step-70.png"/>
      <Step id="70" task="label-plate-1" workpiece="main" time="3.2" changeTime="0" item="5">
        <Part id="label-plate-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Term name="get" time="1.5"/>
        <Term name="place" time="1.7"/>
      </Step>
      <Up x="0" y="0" z="1"/>
      <Front x="0" y="-1" z="0"/>
    </Instruction>
    <Instruction steps="80" count="1" time="20" estimated="false" kind="operation">
      <Text>Check the gap.</Text>
      <Picture href="../pictures/step-80.png"/>
      <Note>10 mm at both ends.</Note>
      <Tool estimated="false">feeler gauge</Tool>
      <Step id="80" task="check-the-gap-1" workpiece="main" time="20" changeTime="0"/>
    </Instruction>
    <Leaves workpiece="main">Finished product</Leaves>
  </Station>
</WorkInstructions>
