<?xml version='1.0' encoding='UTF-8'?>
<WorkInstructions format="1" product="Clamp" revision="">
  <Station id="S2" name="Bolting" operators="1" time="38" estimated="true">
    <Note>Up is +z.</Note>
    <Note>The times marked as estimated have not been confirmed.</Note>
    <Note>A position is the centre of the fitted part, in mm along the model's axes. The base (Base) spans x -35 to 35, y -12 to 30, z 0 to 10 mm.</Note>
    <PickList>
      <Item name="Label plate" partNumber="CL-304" count="1" steps="60">
        <PartRef ref="label-plate-1"/>
      </Item>
      <Item name="Screw M5x25" partNumber="SC-0525" count="1" steps="70">
        <PartRef ref="screw-m5x25-2"/>
      </Item>
    </PickList>
    <Tools>
      <Tool estimated="false">hex key 4</Tool>
      <Tool estimated="false">feeler gauge</Tool>
    </Tools>
    <Instruction steps="60" count="1" time="6" estimated="true">
      <Text>Fit Label plate (CL-304) to Base, from above.</Text>
      <Picture href="../pictures/step-60.png"/>
      <Step id="60" task="label-plate-1" workpiece="main" time="6" changeTime="0">
        <Part id="label-plate-1"/>
        <Direction x="0" y="0" z="-1"/>
      </Step>
    </Instruction>
    <Instruction steps="70" count="1" time="9" estimated="false">
      <Text>Screw in Screw M5x25 (SC-0525) through Bar and Sleeve (step 30) into Base, from above, and tighten it.</Text>
      <Picture href="../pictures/step-70.png"/>
      <Torque>6 Nm</Torque>
      <Tool estimated="false">hex key 4</Tool>
      <Step id="70" task="screw-m5x25-2" workpiece="main" time="9" changeTime="0">
        <Part id="screw-m5x25-2"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="22.012457" y="0" z="16"/>
      </Step>
    </Instruction>
    <Instruction steps="80" count="1" time="23" estimated="false">
      <Text>Check the gap.</Text>
      <Picture href="../pictures/step-80.png"/>
      <Note>10 mm at both ends.</Note>
      <Tool estimated="false">feeler gauge</Tool>
      <Step id="80" task="check-the-gap-1" workpiece="main" time="20" changeTime="3"/>
    </Instruction>
  </Station>
</WorkInstructions>
